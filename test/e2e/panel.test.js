import assert from 'node:assert/strict';
import { readdirSync } from 'node:fs';
import { describe, it } from 'node:test';
import { buildApp } from '../../bundler/build/build.ts';
import { createHandler } from '../../bundler/build/handler.ts';
import { serve } from '../support/app-page.js';
import { useExtension } from '../support/devtools-panel.js';
import { listen } from '../support/http.js';
import { LAZY_APP, load } from '../support/lazy-app.js';
import { SharedDevTools } from '../support/shared-devtools.js';
import { TempApp } from '../support/temp-app.js';
import { eventually, until } from '../support/until.js';

// The built extension, in the real DevTools window.

const browser = useExtension();
const devTools = new SharedDevTools(browser);

async function inspect(t, folder = 'examples') {
  const app = new TempApp(t).copy(folder);
  const tab = await devTools.openTab(t, (await serve(t, app)).url);
  await tab.until('Boolean(document.querySelector("h1"))');
  return { app, tab, panel: await devTools.openPanel(tab) };
}

describe('the panel on the example', () => {
  it('forces accept and decline, clears them and reloads', async (t) => {
    const { app, tab, panel } = await inspect(t);
    const outcomeOfSave = async () => (await tab.update(() => app.touch('title.ts'))).outcome;
    await panel.select('/title.ts');
    await panel.click('Force accept');
    await panel.sees('accept (forced)');
    assert.equal(await outcomeOfSave(), 'hot');

    const { trigger } = await tab.update(() => panel.click('Reload the page'));
    assert.deepEqual([trigger, await outcomeOfSave()], ['user', 'hot']);

    await panel.click('Force decline');
    await panel.sees('decline (forced)');
    assert.equal(await outcomeOfSave(), 'reload');
    await panel.click('Clear', '.details');
    await panel.sees('No overrides');
    assert.equal((await tab.module('/title.ts')).policy, 'none');

    await panel.click('Updates');
    await eventually(async () =>
      assert.deepEqual(
        (await panel.rows()).map((cells) => cells[2]),
        ['reload', 'hot', 'reload', 'hot'],
      ),
    );
    await panel.sees('An override forces /title.ts to decline updates.');
  });

  it('follows dynamic imports live, and prefetches and evicts', async (t) => {
    const { tab, panel } = await inspect(t);
    const states = async () =>
      (await panel.rows()).map(([id, , , state, cached]) => `${id} ${state} ${cached}`);
    await panel.click('Dynamic imports');
    await panel.sees((await tab.runtime()).dynamic[0].hash.slice(0, 10));
    await tab.page.evaluate('location.hash = "stats"');
    await eventually(async () =>
      assert.deepEqual(await states(), [
        '/components/bar.ts network yes',
        '/pages/about.ts not fetched no',
        '/pages/stats.ts network yes',
      ]),
    );

    await panel.select('/pages/about.ts');
    await panel.click('Prefetch');
    await panel.sees("Hotscope's example app", '.details');
    assert.equal(await tab.module('/pages/about.ts'), undefined);
    await panel.click('Evict', '.details');
    await tab.page.reload();
    await eventually(async () =>
      assert.deepEqual(await states(), [
        '/components/bar.ts cache yes',
        '/pages/about.ts not fetched no',
        '/pages/stats.ts cache yes',
      ]),
    );
    await panel.sees('2 cache hits');
  });

  it('shows handlers and leaks, stops a leak, copies its fix, and links into Sources', async (t) => {
    const { app, tab, panel } = await inspect(t);
    await panel.click('Cleanup');
    await panel.select('keepBooks');
    await panel.sees('data.books = books', '.details');
    await panel.follow('books.ts:25', '.details', async () =>
      (await panel.lineAtCursor('/books.ts')).includes('module.hot.dispose(function keepBooks(data) {'),
    );

    await tab.update(() => app.touch('shortcuts.ts'));
    await panel.select('keydown on window');
    await panel.click('Copy dispose code');
    await panel.sees('Copied.');
    await panel.click('Stop now');
    await panel.sees('0 leaks');
    const logged = await tab.evaluate(() => {
      let calls = 0;
      console.log = () => calls++;
      dispatchEvent(new KeyboardEvent('keydown', { key: '/' }));
      return calls;
    });
    assert.equal(logged, 1);
  });

  it('explains a reload from before it was opened, exports that, and opens the file on a page with no app', async (t) => {
    const app = new TempApp(t).copy('examples');
    const tab = await devTools.openTab(t, (await serve(t, app)).url);
    await tab.update(() => app.touch('components/star-rating.ts'));
    const panel = await devTools.openPanel(tab);
    await panel.click('Updates');
    await panel.sees('/components/star-rating.ts declines updates.');

    const session = await browser().target().createCDPSession();
    await session.send('Browser.setDownloadBehavior', { behavior: 'allow', downloadPath: app.parent });
    await panel.click('Export the recording');
    await panel.click('Export', '#export');
    const file = await until(() => readdirSync(app.parent).find((name) => /^hotscope-.*\.json$/.test(name)));

    await tab.page.goto(await listen(t, (_, response) => response.end('No app')));
    await panel.sees('No module runtime on this page');
    await (await panel.frame.$('input[type=file]')).uploadFile(`${app.parent}/${file}`);
    await panel.sees(`Recording ${file}`);
    await panel.sees('/components/star-rating.ts declines updates.');
  });
});

describe('the panel on other apps', () => {
  it('inspects and controls a React app with a lazy route', async (t) => {
    const { app, tab, panel } = await inspect(t, 'test/fixtures/react-app');
    await panel.sees(/\/src\/ App\.tsx accept by React Fast Refresh.*npm: lodash-es.*npm: react-dom/);
    await tab.evaluate('document.querySelector("a").click()');
    await panel.select('/src/Report.tsx');
    await panel.click('Re-run');
    await until(async () => (await tab.module('/src/Report.tsx')).runs === 2);
    await panel.click('Force decline');
    await panel.sees('decline (forced)');
    const { blockedBy } = await tab.update(() => app.write({ 'src/figures.json': '[4]' }));
    assert.deepEqual(blockedBy, [['/src/figures.json', '/src/Report.tsx']]);
  });

  it('finds and evicts poisoned and stale entries in production', async (t) => {
    const app = new TempApp(t, LAZY_APP);
    (await buildApp(app.root)).output.writeTo(app.path('dist'));
    const tab = await devTools.openTab(t, await listen(t, createHandler(app.path('dist'))));
    await load(tab, '/libs/a.js');
    const [{ hash }] = (await tab.runtime()).cache;
    await tab.evaluate(async (poisoned) => {
      const opening = indexedDB.open('hotscope-modules:/');
      await new Promise((resolve) => (opening.onsuccess = resolve));
      const transaction = opening.result.transaction('modules', 'readwrite');
      for (const [key, code] of Object.entries({
        [poisoned]: 'wrong',
        old: 'x'.repeat(1500),
        malformed: null,
      }))
        transaction.objectStore('modules').put({ hash: key, code, storedAt: Date.now() }, key);
      await new Promise((resolve) => (transaction.oncomplete = resolve));
      opening.result.close();
    }, hash);

    const panel = await devTools.openPanel(tab);
    await panel.sees('Hotscope (production)');
    await panel.click('Dynamic imports');
    await panel.sees('2 stale (1.5 kB)');
    await panel.click('Evict stale');
    await panel.click('Verify');
    await panel.sees('1 poisoned');
    await panel.select('poisoned');
    await panel.click('Evict', '.details');
    await eventually(async () =>
      assert.deepEqual(
        (await panel.rows()).map((cells) => cells[3]),
        ['intact'],
      ),
    );
  });

  it("keeps a breakpoint on the user's line of TypeScript, in the first bundle and in an update", async (t) => {
    const app = new TempApp(t, {
      'main.js': 'import "./price.ts"',
      'price.ts': [
        'interface Item {',
        '  cost: number;',
        '}',
        'module.hot.accept();',
        'module.hot.dispose(function tidy() {});',
        'window.price = (item: Item): number => {',
        '  return item.cost * 2;',
        '};',
      ].join('\n'),
    });
    const tab = await devTools.openTab(t, (await serve(t, app)).url);
    const panel = await devTools.openPanel(tab);
    const { devtools } = panel;
    await panel.click('Cleanup');
    await panel.leaveBy('price.ts:5', 'main', () => panel.lineAtCursor('/price.ts'));
    await until(async () => {
      const numbers = await devtools.$$('>>> .cm-lineNumbers .cm-gutterElement');
      const texts = await Promise.all(numbers.map((number) => number.evaluate((each) => each.textContent)));
      await numbers[texts.indexOf('7')].click();
      return true;
    });

    // Puppeteer's own evaluate does not return while the page is paused.
    const session = await tab.page.createCDPSession();
    const run = (expression) => session.send('Runtime.evaluate', { expression });
    const pausedAt = () => devtools.$eval('>>> .cm-executionLine', (line) => line.textContent.trim());
    for (const factor of [2, 3]) {
      if (factor === 3) await tab.update(() => app.replace('price.ts', '* 2', '* 3'));
      // DevTools binds a breakpoint to a script only when it has read the map, so the call repeats until it stops.
      await run('window.calls = setInterval(() => price({ cost: 1 }), 50)');
      await until(async () => (await pausedAt()).startsWith(`return item.cost * ${factor};`));
      await run('clearInterval(calls)');
      await devtools.keyboard.press('F8');
      await until(async () => !(await devtools.$('>>> .cm-executionLine')));
    }
  });
});

// Last, since a test after it would have to open DevTools again.
describe('the panel as DevTools closes', () => {
  it('keeps a half-filled form alive while it holds a reload, and lets go when DevTools closes', async (t) => {
    const { app, tab, panel } = await inspect(t);
    await tab.evaluate('document.querySelector("input").value = "Half a ti"');
    await panel.choose('Hold updates', 'reloads');
    await tab.until(async () => (await __HOTSCOPE__.snapshot()).hold === 'reloads');
    app.replace('title.ts', 'books to read', 'one');
    await panel.sees('1 update held. Applying will reload the page.');
    await panel.select('/title.ts');
    await panel.click('Force accept');
    await panel.sees('Applying will be hot.');
    await panel.click('Apply');
    await tab.until(
      'document.title.endsWith("one") && document.querySelector("input").value === "Half a ti"',
    );

    await panel.choose('Hold updates', 'all');
    await tab.until(async () => (await __HOTSCOPE__.snapshot()).hold === 'all');
    app.replace('title.ts', ': one', ': two');
    await panel.sees('1 update held');
    await panel.devtools.close();
    await tab.until('document.title.endsWith("two")');
  });
});
