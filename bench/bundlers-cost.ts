import { once } from 'node:events';
import type { Browser } from 'puppeteer-core';
import { printTable } from './figures.ts';
import { TimedPage } from './timed-page.ts';
import { rspack, startTool, type Tool, vite } from './tools.ts';
import { TreeApp } from './tree-app.ts';
import {
  checkRecording,
  COST_COLUMNS,
  type Pair,
  SAVE_PAUSE_MS,
  summarize,
  takeTurns,
  withBrowsers,
} from './turns.ts';

const SIZE = 1000;
const ROUNDS = 6;
const TURNS = { start: 2, save: 30 };

interface Side {
  tool: Tool;
  browser: Browser;
}

interface Started {
  app: TreeApp;
  page: TimedPage;
  time: number;
  stop(): Promise<void>;
}

type Round = Record<keyof typeof TURNS, Pair<number>[]>;

/** Each bundler with nothing of Hotscope's, against the same with the extension, and with the plugin too. */
export async function benchBundlersCost(): Promise<void> {
  const rows: string[][] = [];
  for (const bundler of [vite, rspack]) {
    for (const hasPlugin of [false, true]) {
      const tools: Pair<Tool> = [bundler(false), bundler(hasPlugin)];
      const rounds: Round[] = [];
      while (rounds.length < ROUNDS)
        rounds.push(
          await withBrowsers(([plain, recording]) =>
            measureRound([
              { tool: tools[0], browser: plain },
              { tool: tools[1], browser: recording },
            ]),
          ),
        );
      const name = `${tools[0].name}${hasPlugin ? ' with the plugin' : ''}`;
      rows.push([name, 'Cold start', ...summarize(rounds.map(({ start }) => start))]);
      rows.push([name, 'Save', ...summarize(rounds.map(({ save }) => save))]);
    }
  }
  printTable(`The cost on other bundlers, with ${SIZE} modules`, [
    ['Bundler', 'What', ...COST_COLUMNS],
    ...rows,
  ]);
}

/** The saves come first, so that no start that counts is its browser's first. */
async function measureRound(sides: Pair<Side>): Promise<Round> {
  const save = await timeSaves([await coldStart(sides[0]), await coldStart(sides[1])]);
  const start = await takeTurns(sides, TURNS.start, async (side) => {
    const { time, stop } = await coldStart(side);
    await stop();
    return time;
  });
  return { start, save };
}

async function timeSaves(started: Pair<Started>): Promise<Pair<number>[]> {
  const pages: Pair<TimedPage> = [started[0].page, started[1].page];
  try {
    // It also waits until the agent has read what it reads after a start.
    await checkRecording(pages, SIZE, 0);
    const times = await takeTurns(started, TURNS.save, ({ page, app }) => page.save(app, SAVE_PAUSE_MS));
    await checkRecording(pages, SIZE, TURNS.save);
    return times;
  } finally {
    await Promise.all(started.map(({ stop }) => stop()));
  }
}

async function coldStart({ tool, browser }: Side): Promise<Started> {
  const app = new TreeApp(SIZE, tool.hotApi);
  app.backdate();
  const page = await TimedPage.open(browser);
  const server = await startTool(tool, app);
  const stop = async (): Promise<void> => {
    await page.page.close();
    server.process.kill('SIGKILL');
    await once(server.process, 'exit');
    app.remove();
  };
  const time = await page.load(server.url, server.startedAt).catch(async (error) => {
    await stop();
    throw error;
  });
  return { app, page, time, stop };
}
