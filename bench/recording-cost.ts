import { setTimeout as delay } from 'node:timers/promises';
import { printTable, SIZES } from './figures.ts';
import { TimedPage } from './timed-page.ts';
import type { TreeApp } from './tree-app.ts';
import {
  checkRecording,
  COST_COLUMNS,
  type Pair,
  SAVE_PAUSE_MS,
  summarize,
  takeTurns,
  withBrowsers,
} from './turns.ts';
import { withApp } from './with-app.ts';

const ROUNDS = 8;
const TURNS = { start: 8, update: 40 };
/** For what a page does after it has started, which would slow the other browser. */
const SETTLE_MS = 300;

interface Served {
  app: TreeApp;
  url: string;
}

type Side = Served & { page: TimedPage };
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
  printTable('The cost of recording', [['What', 'Modules', ...COST_COLUMNS], ...rows]);
}

async function measureRounds(one: Served, two: Served): Promise<Round[]> {
  const rounds: Round[] = [];
  while (rounds.length < ROUNDS) rounds.push(await measureRound(rounds.length % 2 ? [one, two] : [two, one]));
  return rounds;
}

function measureRound([plain, recorded]: Pair<Served>): Promise<Round> {
  return withBrowsers(async (browsers) => {
    const sides: Pair<Side> = [
      { ...plain, page: await TimedPage.open(browsers[0]) },
      { ...recorded, page: await TimedPage.open(browsers[1]) },
    ];
    // So that each server has its bundle ready, and each browser a process for the site.
    await takeTurns(sides, 2, timeStart);
    const update = await takeTurns(sides, TURNS.update, ({ page, app }) => page.save(app, SAVE_PAUSE_MS));
    // After the updates, so that each start has their history to keep, as a reload at work does.
    const start = await takeTurns(sides, TURNS.start, timeStart);
    await checkRecording([sides[0].page, sides[1].page], recorded.app.size, TURNS.update);
    return { start, update };
  });
}

async function timeStart({ page, url }: Side): Promise<number> {
  const time = await page.load(url);
  await delay(SETTLE_MS);
  return time;
}
