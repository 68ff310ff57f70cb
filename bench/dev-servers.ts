import { launchBrowser } from '../tools/browser/launch.ts';
import { median, ms, printTable, ratio, repeat, SIZES } from './figures.ts';
import { TimedPage } from './timed-page.ts';
import { HOTSCOPE, PEERS, startTool, type Tool } from './tools.ts';
import { TreeApp } from './tree-app.ts';

const WARM_UP_SAVES = 5;
const SAVES = 30;
const COLD_STARTS = 3;
/** A start that is slower than this is not repeated. */
const SLOW_START_MS = 20_000;

type Times = Record<'start' | 'save', number>;

export async function benchDevServers(): Promise<void> {
  const tools = [HOTSCOPE, ...PEERS];
  const bySize: Times[][] = [];
  for (const size of SIZES) {
    const times = [];
    for (const tool of tools) times.push(await measure(tool, size));
    bySize.push(times);
  }

  const header = ['Modules', ...tools.map(({ name }) => name), ...PEERS.map(({ name }) => `Against ${name}`)];
  const rowsOf = (what: keyof Times): (string | number)[][] =>
    bySize.map((times, index) => {
      const [ours, ...theirs] = times.map((each) => each[what]);
      return [
        SIZES[index] ?? '',
        ...times.map((each) => ms(each[what])),
        ...theirs.map((time) => ratio(ours, time)),
      ];
    });
  const growth = tools.map((_, index) => ratio(bySize[1]?.[index]?.save, bySize[0]?.[index]?.save));
  printTable('Save to new code running', [
    header,
    ...rowsOf('save'),
    ['Growth', ...growth, ...PEERS.map(() => '')],
  ]);
  printTable('Cold start to running page', [header, ...rowsOf('start')]);
}

async function measure(tool: Tool, size: number): Promise<Times> {
  const starts: number[] = [];
  let saves: number[] = [];
  while (saves.length === 0) {
    // A new folder and a new browser each time, so that no cache is warm.
    const app = new TreeApp(size, tool.hotApi);
    app.backdate();
    const browser = await launchBrowser({ networkEnabled: false });
    const page = await TimedPage.open(browser);
    const server = await startTool(tool, app);
    try {
      const start = await page.load(server.url, server.startedAt);
      if (starts.push(start) < COLD_STARTS && start < SLOW_START_MS) continue;
      saves = (await repeat(WARM_UP_SAVES + SAVES, () => page.save(app))).slice(WARM_UP_SAVES);
    } finally {
      server.process.kill('SIGKILL');
      await browser.close();
      app.remove();
    }
  }
  return { start: median(starts), save: median(saves) };
}
