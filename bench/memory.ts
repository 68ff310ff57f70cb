import { once } from 'node:events';
import type { CDPSession, Frame } from 'puppeteer-core';
import { showPanel } from '../tools/browser/devtools.ts';
import { launchWithExtension } from '../tools/browser/launch.ts';
import { printTable, ratio, repeat } from './figures.ts';
import { TimedPage } from './timed-page.ts';
import { withApp } from './with-app.ts';

const MARKS = [1000, 10_000];
const MODULES = 1000;

/** Makes the server answer each message with the size of its heap. Its compiler must not inherit that. */
const HEAP_PROBE = `--expose-gc --import=data:text/javascript,process.env.NODE_OPTIONS='';process.on('message',()=>{gc();process.send(process.memoryUsage().heapUsed)})`;

export async function benchMemory(): Promise<void> {
  const { browser } = await launchWithExtension({ defaultViewport: null, networkEnabled: false });
  const heaps: Record<string, number[]> = {};
  const note = (what: string, bytes: number): number => (heaps[what] ??= []).push(bytes);
  await withApp(
    MODULES,
    async (app, server) => {
      const page = await TimedPage.open(browser);
      const session = await page.page.createCDPSession();
      await page.load(server.url);
      await atEachMark(async (updates) => {
        await repeat(updates, () => page.save(app, 0));
        server.process.send('heap');
        note('Server, saves', (await once(server.process, 'message'))[0]);
        note('Page with the agent, saves', await heapOf(session));
      });

      // An open debugger keeps every script that it has seen, so the panel's updates are re-runs and bring none.
      await page.load(server.url);
      const panel = (await showPanel(await page.page.openDevTools())) as Frame & { client: CDPSession };
      await panel.waitForSelector('.line');
      await atEachMark(async (updates) => {
        const rerun = `await __HOTSCOPE__.rerun('${app.leafId}'); await new Promise((done) => setTimeout(done));`;
        for (let done = 0; done < updates; done += 500)
          await page.page.evaluate(`(async () => { for (let n = 0; n < 500; n++) { ${rerun} } })()`);
        note('Panel, re-runs', await heapOf(panel.client));
      });
    },
    HEAP_PROBE,
  );
  await browser.close();
  const rows = Object.entries(heaps).map(([what, bytes]) => [
    what,
    ...bytes.map((each) => `${(each / 1e6).toFixed(1)} MB`),
    ratio(bytes[1], bytes[0]),
  ]);
  printTable('Heap after garbage collection', [
    ['What', ...MARKS.map((mark) => `${mark} updates`), 'Ratio'],
    ...rows,
  ]);
}

/** Calls `advance` with the number of updates that lead to each mark. */
async function atEachMark(advance: (updates: number) => Promise<void>): Promise<void> {
  for (const [index, mark] of MARKS.entries()) await advance(mark - (MARKS[index - 1] ?? 0));
}

async function heapOf(session: CDPSession): Promise<number> {
  await session.send('HeapProfiler.collectGarbage');
  return (await session.send('Runtime.getHeapUsage')).usedSize;
}
