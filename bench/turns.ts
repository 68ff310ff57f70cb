import { setTimeout as delay } from 'node:timers/promises';
import type { Browser } from 'puppeteer-core';
import { launchBrowser, launchWithExtension } from '../tools/browser/launch.ts';
import { median, ms, quantile, ratio } from './figures.ts';
import type { TimedPage } from './timed-page.ts';

// Hotscope's cost is smaller than the machine's noise. So two browsers take turns, and each time is compared with its
// neighbour. One browser can be slower than another for its whole life, so each round has new ones.

/** An update is recorded a moment after its code has run. */
const LAST_RECORD_MS = 300;

/** What the agent does after a save, such as reading the new source, must not slow the other browser's save. */
export const SAVE_PAUSE_MS = 100;

export type Pair<Item> = [without: Item, recording: Item];

export const COST_COLUMNS = ['Without', 'With Hotscope', 'Ratio', 'Middle half of the rounds'];

export async function withBrowsers<Result>(
  measure: (browsers: Pair<Browser>) => Promise<Result>,
): Promise<Result> {
  const options = { networkEnabled: false };
  const browsers: Pair<Browser> = [
    await launchBrowser(options),
    (await launchWithExtension(options)).browser,
  ];
  try {
    return await measure(browsers);
  } finally {
    await Promise.all(browsers.map((browser) => browser.close()));
  }
}

export async function takeTurns<Side>(
  sides: Pair<Side>,
  turns: number,
  time: (side: Side) => Promise<number>,
): Promise<Pair<number>[]> {
  const pairs: Pair<number>[] = [];
  while (pairs.length < turns) {
    const pair: Pair<number> = [NaN, NaN];
    for (const index of pairs.length % 2 ? ([0, 1] as const) : ([1, 0] as const))
      pair[index] = await time(sides[index]);
    pairs.push(pair);
  }
  return pairs;
}

/** Throws unless the second page alone has recorded this many of the app's modules, and this many updates. */
export async function checkRecording(
  pages: Pair<TimedPage>,
  modules: number,
  updates: number,
): Promise<void> {
  const counts = `globalThis.__HOTSCOPE__?.snapshot().then(({ runtimes: [{ modules, updates }] }) =>
    \`\${modules.filter(({ origin }) => origin === 'app').length} \${updates.length}\`)`;
  await delay(LAST_RECORD_MS);
  const [none, all] = await Promise.all(pages.map(({ page }) => page.evaluate(counts)));
  if (none !== undefined || all !== `${modules} ${updates}`)
    throw new Error(`Modules and updates recorded: ${none} without the extension, and ${all} with it.`);
}

/** The cells under `COST_COLUMNS`. */
export function summarize(rounds: Pair<number>[][]): string[] {
  const ratios = rounds.map((pairs) => median(pairs.map(([without, recording]) => recording / without)));
  const times = ([0, 1] as const).map((side) => ms(median(rounds.flat().map((pair) => pair[side]))));
  return [
    ...times,
    ratio(median(ratios), 1),
    [0.25, 0.75].map((share) => ratio(quantile(ratios, share), 1)).join(' to '),
  ];
}
