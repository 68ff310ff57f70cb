import { setTimeout as delay } from 'node:timers/promises';
import { launchBrowser, launchWithExtension } from '../runtime/host/browser/launch.ts';
import { median, ms, printTable, ratio, repeat, SIZES } from './figures.ts';
import { TimedPage } from './timed-page.ts';
import { withApp } from './with-app.ts';

const ROUNDS = 12;
const SAVES_A_ROUND = 10;
const SETTLE_MS = 400;

/** The same app in two browsers, taking turns, one of them with the extension. */
export async function benchRecordingCost(): Promise<void> {
  const browsers = [
    await launchBrowser({ networkEnabled: false }),
    (await launchWithExtension({ networkEnabled: false })).browser,
  ];
  const rows: (string | number)[][] = [];
  for (const size of SIZES) {
    const sides = await Promise.all(
      browsers.map(async (browser) => ({
        page: await TimedPage.open(browser),
        start: [] as number[],
        update: [] as number[],
      })),
    );
    await withApp(size, async (app, { url }) => {
      for (let round = 0; round < ROUNDS; round++) {
        for (const { page, start, update } of round % 2 ? sides.toReversed() : sides) {
          // Once beforehand, so that the server has the bundle ready and the browser a process for the site.
          await page.load(url);
          await delay(SETTLE_MS);
          start.push(await page.load(url));
          await delay(SETTLE_MS);
          update.push(...(await repeat(SAVES_A_ROUND, () => page.save(app, 50))));
          const recorded = await page.page.evaluate(
            'globalThis.__HOTSCOPE__?.snapshot().then(({ runtimes }) => runtimes[0].modules.length)',
          );
          if (recorded !== (page === sides[1]?.page ? size : undefined))
            throw new Error(`${recorded} modules were recorded.`);
          await page.page.goto('about:blank');
        }
      }
    });
    for (const what of ['start', 'update'] as const) {
      const [without = NaN, recording = NaN] = sides.map((side) => median(side[what]));
      rows.push([`App ${what}`, size, ms(without), ms(recording), ratio(recording, without)]);
    }
  }
  await Promise.all(browsers.map((browser) => browser.close()));
  printTable('The cost of recording', [
    ['What', 'Modules', 'Without', 'With the extension', 'Ratio'],
    ...rows,
  ]);
}
