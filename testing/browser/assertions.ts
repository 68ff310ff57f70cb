import { count, formatLocation } from '../../common/format.ts';
import type { SavePrediction, Update } from '../../runtime/agent/api/public-api.ts';
import { explainLeak, explainSuggestion } from '../../runtime/analysis/explain.ts';
import type { TestApp } from './test-app.ts';

// Each failure reads as the panel would explain it.

const OUTCOMES = { hot: 'was hot', reload: 'reloaded the page', failed: 'failed', held: 'was held' };

/** Throws unless the update, or the prediction, is hot and nothing threw. */
export function assertHot(update: Update | SavePrediction): void {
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
