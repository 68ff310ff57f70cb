import { stripVTControlCharacters } from 'node:util';
import type { Reporter, TestResult, TestSuiteResult } from '@web/test-runner';

// What web-test-runner needs to write a readable log.

function testsOf(suite: TestSuiteResult | undefined): TestResult[] {
  return suite ? [...suite.tests, ...suite.suites.flatMap(testsOf)] : [];
}

/** One line at the end, since the runner's own totals come only with a progress bar. */
export function totalsReporter(): Reporter {
  return {
    stop({ sessions }) {
      const tests = sessions.flatMap(({ testResults }) => testsOf(testResults));
      const passed = tests.filter((test) => test.passed).length;
      const skipped = tests.filter((test) => test.skipped).length;
      const passedFiles = sessions.filter((session) => session.passed).length;
      console.log(
        `${passedFiles} of ${sessions.length} test files passed. Tests: ${passed} passed, ${tests.length - passed - skipped} failed, ${skipped} skipped.`,
      );
    },
  };
}

export function omitControlSequences(stream: NodeJS.WriteStream): void {
  const write = stream.write.bind(stream) as (...args: unknown[]) => boolean;
  stream.write = (chunk: unknown, ...rest: unknown[]): boolean =>
    write(typeof chunk === 'string' ? stripVTControlCharacters(chunk) : chunk, ...rest);
}
