import { setTimeout as delay } from 'node:timers/promises';
import type { Browser } from 'puppeteer-core';
import { launchBrowser, launchWithExtension } from '../tools/browser/launch.ts';
import { median, ms, printTable, quantile, ratio, SIZES } from './figures.ts';
import { TimedPage } from './timed-page.ts';
import type { TreeApp } from './tree-app.ts';
import { withApp } from './with-app.ts';

// The cost is smaller than the machine's noise. So two browsers take turns, and each time is compared with its
// neighbour. One browser can be slower than another for its whole life, so each round has new ones.

const ROUNDS = 8;
const TURNS = { start: 8, update: 60 };
/** For what a page does after it has started, which would slow the other browser. */
const SETTLE_MS = 300;
const SAVE_PAUSE_MS = 15;

interface Served {
  app: TreeApp;
  url: string;
}

type Side = Served & { page: TimedPage };
type Pair<Item> = [without: Item, recording: Item];
type Round = Record<keyof typeof TURNS, Pair<number>[]>;

export async function benchRecordingCost(): Promise<void> {
  const rows: (string | number)[][] = [];
  for (const size of SIZES) {
    const rounds = await withApp(size, (one, { url: oneUrl }) =>
      withApp(size, (two, { url: twoUrl }) =>
        measureRounds({ app: one, url: oneUrl }, { app: two, url: twoUrl }),
      ),
    );
    for (const what of ['start', 'update'] as const)
      rows.push([`App ${what}`, size, ...summarize(rounds.map((round) => round[what]))]);
  }
  printTable('The cost of recording', [
    ['What', 'Modules', 'Without', 'With the extension', 'Ratio', 'Middle half of the rounds'],
    ...rows,
  ]);
}

async function measureRounds(one: Served, two: Served): Promise<Round[]> {
  const rounds: Round[] = [];
  while (rounds.length < ROUNDS) rounds.push(await measureRound(rounds.length % 2 ? [one, two] : [two, one]));
  return rounds;
}

async function measureRound([plain, recorded]: Pair<Served>): Promise<Round> {
  const options = { networkEnabled: false };
  const browsers: Pair<Browser> = [
    await launchBrowser(options),
    (await launchWithExtension(options)).browser,
  ];
  try {
    const sides: Pair<Side> = [
      { ...plain, page: await TimedPage.open(browsers[0]) },
      { ...recorded, page: await TimedPage.open(browsers[1]) },
    ];
    // So that each server has its bundle ready, and each browser a process for the site.
    await takeTurns(sides, 2, timeStart);
    const update = await takeTurns(sides, TURNS.update, ({ page, app }) => page.save(app, SAVE_PAUSE_MS));
    // After the updates, so that each start has their history to keep, as a reload at work does.
    const start = await takeTurns(sides, TURNS.start, timeStart);
    await checkRecording(sides);
    return { start, update };
  } finally {
    await Promise.all(browsers.map((browser) => browser.close()));
  }
}

async function timeStart({ page, url }: Side): Promise<number> {
  const time = await page.load(url);
  await delay(SETTLE_MS);
  return time;
}

async function takeTurns(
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

async function checkRecording([plain, recorded]: Pair<Side>): Promise<void> {
  const counts = `globalThis.__HOTSCOPE__?.snapshot().then(({ runtimes: [{ modules, updates }] }) => \`\${modules.length} \${updates.length}\`)`;
  const [none, all] = [await plain.page.page.evaluate(counts), await recorded.page.page.evaluate(counts)];
  if (none !== undefined || all !== `${recorded.app.size} ${TURNS.update}`)
    throw new Error(`Modules and updates recorded: ${none} without the extension, and ${all} with it.`);
}

function summarize(rounds: Pair<number>[][]): string[] {
  const ratios = rounds.map((pairs) => median(pairs.map(([without, recording]) => recording / without)));
  const times = ([0, 1] as const).map((side) => ms(median(rounds.flat().map((pair) => pair[side]))));
  return [
    ...times,
    ratio(median(ratios), 1),
    [0.25, 0.75].map((share) => ratio(quantile(ratios, share), 1)).join(' to '),
  ];
}
