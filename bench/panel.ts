import type { Frame } from 'puppeteer-core';
import { showPanel } from '../tools/browser/devtools.ts';
import { launchWithExtension } from '../tools/browser/launch.ts';
import { median, ms, printTable, ratio, repeat, SIZES } from './figures.ts';
import { timeHotspots } from './hotspots.ts';
import { TimedPage } from './timed-page.ts';
import { withApp } from './with-app.ts';

const WHAT = [
  'Open',
  'Filter, median key',
  'Filter, slowest key',
  'Show an update',
  'DOM nodes',
  'Draw the map',
  'DOM nodes of the map',
  'Find what to fix first',
];
const TYPED = 'src/5/m51';
const RUNS_OF_FIRST_ROW = `document.querySelector('.line').children[
  [...document.querySelectorAll('[role=columnheader]')].findIndex((each) => each.textContent.trim() === 'Runs')
]?.textContent.trim()`;

export async function benchPanel(): Promise<void> {
  const bySize: number[][] = [];
  for (const size of SIZES) bySize.push([...(await measure(size)), await timeHotspots(size)]);
  const rows = WHAT.map((what, index) => {
    const [few = NaN, many = NaN] = bySize.map((figures) => figures[index]);
    return [what, ...[few, many].map(what.includes('DOM nodes') ? String : ms), ratio(many, few)];
  });
  printTable('The panel', [['What', ...SIZES.map((size) => `${size} modules`), 'Ratio'], ...rows]);
}

function measure(size: number): Promise<number[]> {
  return withApp(size, async (app, { url }) => {
    const { browser } = await launchWithExtension({ defaultViewport: null, networkEnabled: false });
    const page = await TimedPage.open(browser);
    await page.load(url);
    const panel = await showPanel(await page.page.openDevTools());
    const until = (condition: string): Promise<unknown> =>
      panel.waitForFunction(condition, { polling: 'raf', timeout: 0 });
    const isFull = `document.querySelector('.summary')?.textContent.includes('of ${size.toLocaleString('en')} ')`;
    await until(isFull);

    // From the start of the panel's document to the frame that shows every module counted.
    const opens = await repeat(5, async () => {
      await Promise.all([panel.waitForNavigation(), panel.evaluate('location.reload()')]);
      return (
        await panel.waitForFunction(`${isFull} && performance.now()`, { polling: 'raf' })
      ).jsonValue() as Promise<number>;
    });
    // A table draws its full window only once it has measured itself.
    await until(
      `document.querySelectorAll('.line').length * 21 > document.querySelector('.grid').clientHeight`,
    );
    const nodes = (await panel.evaluate('document.querySelectorAll("*").length')) as number;

    const keys: number[] = [];
    for (let length = 1; length <= TYPED.length; length++)
      keys.push(await type(panel, TYPED.slice(0, length)));
    await type(panel, app.leafId);
    let runs = 1;
    const updates = await repeat(10, async () => {
      const shown = until(`${RUNS_OF_FIRST_ROW} === '${++runs}'`);
      const savedAt = performance.now();
      await Promise.all([page.save(app, 0), shown]);
      return performance.now() - savedAt;
    });
    await type(panel, '');
    const maps = await repeat(5, () => drawMap(panel));
    const mapNodes = (await panel.evaluate('document.querySelectorAll("module-map *").length')) as number;
    await browser.close();
    return [median(opens), median(keys), Math.max(...keys), median(updates), nodes, median(maps), mapNodes];
  });
}

/** How long one key keeps the panel busy, up to its new layout. */
function type(panel: Frame, text: string): Promise<number> {
  return panel.evaluate(`(async () => {
    await new Promise(requestAnimationFrame);
    const start = performance.now();
    Object.assign(document.querySelector('.filter input'), { value: ${JSON.stringify(text)} }).dispatchEvent(new Event('input'));
    for (const selector of ['modules-view', 'data-table']) await document.querySelector(selector)?.updateComplete;
    document.body.offsetHeight;
    return performance.now() - start;
  })()`) as Promise<number>;
}

/** From the click to the frame that has the tiles. */
function drawMap(panel: Frame): Promise<number> {
  return panel.evaluate(`(async () => {
    const click = (name) => [...document.querySelectorAll('.chips button')].find((each) => each.textContent.trim() === name).click();
    click('List');
    do await new Promise(requestAnimationFrame); while (document.querySelector('.tile'));
    const start = performance.now();
    click('Map');
    do await new Promise(requestAnimationFrame); while (!document.querySelector('.tile'));
    return performance.now() - start;
  })()`) as Promise<number>;
}
