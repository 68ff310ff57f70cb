import type { Reporter, TestResult, TestSuiteResult } from '@web/test-runner';

function testsOf(suite: TestSuiteResult | undefined): TestResult[] {
  return suite ? [...suite.tests, ...suite.suites.flatMap(testsOf)] : [];
}

/** One line at the end for web-test-runner, whose own totals come only with a progress bar. */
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
