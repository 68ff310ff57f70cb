import assert from 'node:assert/strict';
import { setTimeout as sleep } from 'node:timers/promises';
import { problemsOfUpdate } from '../../runtime/analysis/problems.ts';
import { restoreSnapshot } from '../../runtime/model/snapshot.ts';
import { until } from './until.js';

/** Longer than the agent waits before it calls a component stale. */
const AFTERMATH_MS = 600;

async function problemsIn(tab) {
  return (await tab.call('snapshot')).runtimes.flatMap(({ problems }) => problems);
}

/** Waits for a problem with this code, and with this severity if one is given. */
export function problem(tab, code, severity) {
  return until(async () => {
    const problems = await problemsIn(tab);
    const found = problems.find((each) => each.code === code && (!severity || each.severity === severity));
    if (found) return found;
    const updates = (await tab.runtime()).updates.map(({ outcome, reason, observed }) => [
      outcome,
      reason,
      observed,
    ]);
    throw new Error(JSON.stringify({ problems, updates }));
  }, `the problem ${code}`);
}

/** Waits until no problem has this code. */
export function mended(tab, code) {
  return until(async () => {
    const left = (await problemsIn(tab)).find((each) => each.code === code);
    if (left) throw new Error(JSON.stringify(left));
    return true;
  }, `the end of ${code}`);
}

/** The code that a problem's fix offers. */
export function codeOf({ fix }) {
  return fix.split('\n').slice(1).join('\n');
}

/** The same, as the object that it would be in a config. */
export function configOf(found) {
  return new Function(`return { ${codeOf(found)} }`)();
}

/** No error and no warning now, and none for any update of this page. Only time can show that nothing comes. */
export async function assertSound(tab) {
  await sleep(AFTERMATH_MS);
  const snapshot = await tab.call('snapshot');
  const [state] = restoreSnapshot(snapshot).runtimes.values();
  const ofThisPage = [...state.updates.values()].filter(({ id }) => id >= state.info.page.firstUpdate);
  const all = [
    ...snapshot.runtimes[0].problems,
    ...ofThisPage.flatMap((update) => problemsOfUpdate(state, update)),
  ];
  assert.deepEqual(
    all.filter(({ severity }) => severity !== 'info'),
    [],
  );
}
