/* global Package */
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { describe, it } from 'node:test';
import { builtFile } from '../../common/node/package-root.ts';
import { AppPage } from '../support/app-page.js';
import { useExtension } from '../support/devtools-panel.js';
import { eventually, until } from '../support/until.js';
import { MeteorApp } from './meteor-app.js';
import { openApp, openPanel, untilListening } from './meteor-tab.js';

const DATABASE = 'MeteorDynamicImportCache';
const ADVICE = ['/imports/advice.js', '/imports/temperatures.js'];
const ODD_NAMES = ['/imports/café menu.js', '/node_modules/meteor/local:kit/lazy.js'];

const app = MeteorApp.use({
  flags: ['--production'],
  prefix: '/myapp',
  files: (read) => ({
    '.meteor/packages': `${read('.meteor/packages')}local:kit\n`,
    'packages/kit/package.js': `Package.describe({ name: 'local:kit' });
      Package.onUse((api) => { api.use('ecmascript'); api.mainModule('kit.js', 'client'); });`,
    'packages/kit/kit.js': "window.loadKit = () => import('./lazy.js');",
    'packages/kit/lazy.js': "export const name = 'kit';",
    'imports/café menu.js': "export const name = 'café';",
    'client/main.js': `${read('client/main.js')}window.loadCafe = () => import('../imports/café menu.js');`,
  }),
});
const browser = useExtension();

/** A tab on a first visit: the tabs of the extension's browser share one cache. */
async function firstVisit(t) {
  const tab = await openApp(t, browser(), app);
  await tab.evaluate(
    (name) => new Promise((resolve) => (indexedDB.deleteDatabase(name).onsuccess = () => resolve())),
    DATABASE,
  );
  return tab;
}

async function revisit(tab) {
  await tab.page.reload();
  await untilListening(tab);
}

async function askForAdvice(tab) {
  await tab.page.click('#advise');
  return tab.until(() => document.querySelector('#advice').textContent);
}

const databasesOf = (tab) => tab.evaluate(() => indexedDB.databases());

async function statesOf(tab, ids) {
  const { dynamic } = await tab.runtime();
  return ids
    .map((id) => dynamic.find((row) => row.id === id))
    .map((row) => `${row?.state}${row?.cached ? ' cached' : ''}`);
}

async function cacheOf(tab) {
  return (await tab.runtime()).cache.map(({ module, verdict }) => `${module} ${verdict}`).sort();
}

function putIntoCache(tab, row) {
  return tab.evaluate(
    (name, given) =>
      new Promise((resolve) => {
        indexedDB.open(name).onsuccess = ({ target: { result: database } }) => {
          const transaction = database.transaction('sourcesByVersion', 'readwrite');
          transaction.objectStore('sourcesByVersion').put(given);
          transaction.oncomplete = () => resolve(database.close());
        };
      }),
    DATABASE,
    row,
  );
}

describe('a minified Meteor app under a path prefix', () => {
  it('shows its modules and hashes, and looking makes no database', async (t) => {
    const tab = await firstVisit(t);
    assert.equal(await tab.evaluate(() => document.querySelectorAll('script[src^="/myapp/"]').length), 1);
    const panel = await openPanel(tab);
    await panel.sees(/Meteor.*\(production\)/, '.toolbar');
    await panel.sees('menu.js');
    await panel.click('Dynamic imports');
    await panel.sees(/advice\.js.*not fetched/);
    assert.deepEqual(await statesOf(tab, [...ADVICE, ...ODD_NAMES]), Array(4).fill('not-fetched'));
    assert.match((await tab.runtime()).info.unavailable['force-accept'], /production build/);
    assert.deepEqual(await databasesOf(tab), []);
    assert.match(await askForAdvice(tab), /70 °C/);
    assert.deepEqual(tab.errors, []);
  });

  it('shows misses on a first visit and hits on the second, for colons, spaces and accents too', async (t) => {
    const tab = await firstVisit(t);
    for (const source of ['network', 'cache']) {
      await askForAdvice(tab);
      assert.deepEqual(
        await tab.evaluate(async () =>
          (await Promise.all([window.loadCafe(), window.loadKit()])).map(({ name }) => name),
        ),
        ['café', 'kit'],
      );
      assert.deepEqual(await statesOf(tab, [...ADVICE, ...ODD_NAMES]), Array(4).fill(`${source} cached`));
      const { requests, cache } = await tab.runtime();
      assert.deepEqual(
        requests.map((request) => [request.source, request.modules, request.askedBy]),
        [
          [source, ADVICE, ['/imports/menu.js']],
          [source, ODD_NAMES, ['/client/main.js', '/node_modules/meteor/local:kit/kit.js']],
        ],
      );
      assert.equal(
        requests[0].bytes + requests[1].bytes,
        cache.reduce((sum, { size }) => sum + size, 0),
      );
      await revisit(tab);
    }
  });

  it('prefetches, finds a poisoned entry, and evicts it, the stale ones and all', async (t) => {
    const tab = await firstVisit(t);
    const panel = await openPanel(tab);
    await panel.click('Dynamic imports');
    for (const name of ['advice.js', 'café menu.js']) {
      await panel.select(name);
      await panel.click('Prefetch');
    }
    await eventually(async () =>
      assert.deepEqual(await statesOf(tab, [...ADVICE, ODD_NAMES[0]]), Array(3).fill('network cached')),
    );
    assert.equal(await tab.module(ADVICE[0]), undefined);

    const { hash } = (await tab.runtime()).dynamic.find(({ id }) => id === ADVICE[0]);
    await putIntoCache(tab, {
      version: hash,
      source: 'function (require, exports) { exports.adviceFor = () => "Boil it."; }',
    });
    await putIntoCache(tab, { version: 'of an old deploy', source: '12345' });
    await revisit(tab);
    assert.equal(await askForAdvice(tab), 'Boil it.');

    await panel.click('Verify');
    const intact = [`${ODD_NAMES[0]} intact`, `${ADVICE[1]} intact`];
    await eventually(async () =>
      assert.deepEqual(await cacheOf(tab), [`${ADVICE[0]} poisoned`, ...intact, 'null unchecked']),
    );
    await panel.click('Evict stale');
    await panel.select('advice.js');
    await panel.click('Evict', '.details');
    await eventually(async () => assert.deepEqual(await cacheOf(tab), intact));
    await revisit(tab);
    assert.match(await askForAdvice(tab), /70 °C/);

    await until(async () => (await cacheOf(tab)).length === 3);
    await panel.click('Clear cache');
    await eventually(async () => assert.deepEqual(await cacheOf(tab), []));
    assert.deepEqual(await databasesOf(tab), [{ name: DATABASE, version: 2 }]);
  });

  it('is inspected by an agent that comes after it has loaded', async (t) => {
    const tab = await AppPage.open(t, browser(), app.url, { agent: false });
    await untilListening(tab);
    await askForAdvice(tab);
    assert.equal(await tab.evaluate('typeof __HOTSCOPE__'), 'undefined');
    await tab.evaluate(readFileSync(builtFile('agent.js'), 'utf8'));

    await eventually(async () =>
      assert.deepEqual(await statesOf(tab, [ADVICE[0], ODD_NAMES[1]]), ['loaded cached', 'not-fetched']),
    );
    assert.equal((await tab.module('/client/main.js')).entry, true);
    assert.ok((await tab.module('/imports/menu.js')).imports.includes(ADVICE[0]));
    await tab.evaluate(() => window.loadKit().then(() => {}));
    assert.deepEqual(await statesOf(tab, [ODD_NAMES[1]]), ['network cached']);
  });

  it('asks the server for what it would without the extension, and for nothing more', async (t) => {
    const tabs = [await firstVisit(t), await AppPage.open(t, browser(), app.url, { agent: false })];
    const visits = [];
    for (const tab of tabs) {
      const requests = [];
      tab.page.on(
        'request',
        (request) =>
          /^http(?!.*sockjs)/.test(request.url()) && requests.push([request.url(), request.postData()]),
      );
      await revisit(tab);
      await askForAdvice(tab);
      visits.push([requests.sort(), await tab.evaluate(() => document.body.innerText), tab.errors]);
    }
    assert.equal(visits[1][0].filter(([, body]) => body).length, 1);
    assert.deepEqual(visits[0], visits[1]);
  });

  it('explains the reload of a deploy, shows what that made stale, and does not verify across it', async (t) => {
    const tab = await firstVisit(t);
    await askForAdvice(tab);
    await until(async () => (await cacheOf(tab)).length === 2);
    // An app may put a hot code push off, which leaves this page on the old version.
    await tab.evaluate(() => Package.reload.Reload._onMigrate(() => [false]));
    const from = app.log.length;
    app.folder.replace('imports/temperatures.js', '70', '75');
    await app.logs(/Client modified|restarted/, from);
    const update = await until(async () => (await tab.runtime()).updates[0]);
    assert.match(update.reason, /new version of the client/);

    const panel = await openPanel(tab);
    await panel.click('Updates');
    await panel.sees('_onMigrate callback');
    await panel.click('Dynamic imports');
    await panel.click('Verify');
    await panel.sees('runs another version of the app', 'body');

    await tab.update(() => panel.click('Reload the page'));
    assert.deepEqual(await cacheOf(tab), [`${ADVICE[0]} unchecked`, 'null unchecked']);
    await untilListening(tab);
    // The old advice is migrated state.
    await askForAdvice(tab);
    await tab.until(() => document.querySelector('#advice').textContent.includes('75 °C'));
  });
});
