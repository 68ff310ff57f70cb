import { count, formatLocation } from '../../common/format.ts';
import type { SavePrediction, Update } from '../../runtime/agent/api/public-api.ts';
import { explainCause } from '../../runtime/analysis/explain-cause.ts';
import { explainLeak, explainProblem, explainSuggestion } from '../../runtime/analysis/explain.ts';
import { SEVERITIES, type Severity } from '../../runtime/model/records/problem.ts';
import type { TestApp } from './test-app.ts';

// Each failure reads as the panel would explain it.

const OUTCOMES = {
  hot: 'was hot',
  reload: 'reloaded the page',
  failed: 'failed',
  held: 'was held',
  ignored: 'did nothing',
};

/** Throws unless the update, or the prediction, is hot and nothing threw. A module that has not run passes too. */
export function assertHot(update: Update | SavePrediction): void {
  if (update?.outcome === 'ignored' && update.reason === explainCause({ kind: 'not-loaded' }, [])) return;
  assertOutcome(update, 'hot', 'Expected a hot update');
}

/** Throws unless the update, or the prediction, is a reload. */
export function assertReloads(update: Update | SavePrediction): void {
  assertOutcome(update, 'reload', 'Expected a reload');
}

/** Throws if a replaced instance has left anything running. */
export async function assertNoLeaks(app: TestApp): Promise<void> {
  const leaks = await app.leaks();
  if (leaks.length === 0) return;
  throw failure([`Expected no leaks, but found ${count(leaks.length, 'leak')}.`, ...leaks.map(explainLeak)]);
}

/** Throws if the app has an error or a warning. What is only an `info` passes, unless `severity` says otherwise. */
export async function assertNoProblems(
  app: TestApp,
  { severity = 'warning' }: { severity?: Severity } = {},
): Promise<void> {
  if (typeof app?.problems !== 'function')
    throw new TypeError('This needs the app that loadApp() resolves to. Is an await missing?');
  if (!SEVERITIES.includes(severity))
    throw new TypeError(`The severity must be one of ${SEVERITIES.join(', ')}, not ${String(severity)}.`);
  const counted: readonly Severity[] = SEVERITIES.slice(0, SEVERITIES.indexOf(severity) + 1);
  const problems = (await app.problems()).filter((problem) => counted.includes(problem.severity));
  if (problems.length === 0) return;
  throw failure([
    `Expected no problems, but found ${count(problems.length, 'problem')}.`,
    ...problems.map(explainProblem),
  ]);
}

/** Throws unless `change` is hot and leaves what `read` returns as it was, compared as JSON. */
export async function assertKeepsState(read: () => unknown, change: () => Promise<Update>): Promise<void> {
  const before = serialize(await read());
  const update = await change();
  assertHot(update);
  const after = serialize(await read());
  if (after === before) return;
  const rerun = update.steps.filter(({ action }) => action === 'run').map(({ module }) => module);
  throw failure([
    `Expected the update to keep the state ${before}, but it is now ${after}.`,
    `It re-ran ${rerun.join(', ')}. A module keeps state by putting it into data in a dispose handler, and reading hot.data.`,
  ]);
}

function assertOutcome(
  update: Update | SavePrediction,
  expected: Update['outcome'],
  expectation: string,
): void {
  if (update?.outcome === undefined)
    throw new TypeError('This needs an update or a prediction. Is an await missing?');
  if (update.outcome === expected) return;
  const { errors = [], suggestions = [] } = update as Partial<Update>;
  throw failure([
    `${expectation}, but it ${OUTCOMES[update.outcome]}.`,
    update.reason,
    ...errors.flatMap(({ location }) => (location ? `Thrown at ${formatLocation(location)}.` : [])),
    ...suggestions.map(explainSuggestion),
  ]);
}

/** JSON alone would make every Map and Set look the same. */
function serialize(state: unknown): string {
  const isCollection = (value: unknown): value is Iterable<unknown> =>
    /^\[object (Map|Set)\]$/.test(Object.prototype.toString.call(value));
  return String(JSON.stringify(state, (_, value) => (isCollection(value) ? [...value] : value)));
}

function failure(lines: string[]): Error {
  // The stack is one without the message, of which a runner would print each line that looks like a frame again.
  return Object.assign(new Error(lines.join('\n  ')), { name: 'AssertionError', stack: new Error().stack });
}
