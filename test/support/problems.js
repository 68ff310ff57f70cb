import { until } from './until.js';

async function problemsIn(tab) {
  return (await tab.call('snapshot')).runtimes.flatMap(({ problems }) => problems);
}

/** Waits for a problem with this code, and with this severity if one is given. */
export function problem(tab, code, severity) {
  return until(async () => {
    const problems = await problemsIn(tab);
    const found = problems.find((each) => each.code === code && (!severity || each.severity === severity));
    if (found) return found;
    const updates = (await tab.runtime()).updates.map(({ outcome, reason, observed }) => [outcome, reason, observed]);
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
