import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { AppPage } from '../../support/app-page.js';
import { runCli } from '../../support/cli.js';
import { mended, problem } from '../../support/problems.js';
import { eventually, until } from '../../support/until.js';
import { useFramework } from '../support/comparison.js';
import { serveFramework } from '../support/framework-app.js';
import { pantry } from './pantry.js';

const { browser } = useFramework();

const shows = (tab, text) => tab.until((wanted) => document.body.innerText.includes(wanted), text);
const textOf = (tab) => tab.evaluate(() => document.body.innerText);
const stepsOf = ({ steps }, wanted) =>
  steps.filter(({ action }) => action === wanted).map(({ module }) => module);
const placeOf = ({ location }) => `${location?.file}:${location?.line}`;
const lastUpdate = async (tab) => (await tab.runtime()).updates.at(-1);

/** Each starts in a new tab on the app router's page, and leaves the app in a state that the next can use. */
const CHECKS = {
  async 'the audit finds the leak at its line'({ url }) {
    const { status, stdout, stderr } = await runCli(['audit', url, '--json']);
    assert.equal(status, 1, stderr);
    const [{ leaks, throwers, hotModules }] = JSON.parse(stdout).runtimes;
    assert.deepEqual([leaks.map(placeOf), throwers], [['/lib/ticker.js:3'], []]);
    assert.ok(hotModules >= 6);
  },

  async 'a re-run keeps the state of a component'({ tab }) {
    await tab.page.click('#add');
    const update = await tab.call('rerun', '/lib/format.js');
    assert.equal(update.outcome, 'hot');
    assert.ok(stepsOf(update, 'run').includes('/components/Basket.jsx'));
    const { runs, policySetBy } = await tab.module('/components/Basket.jsx');
    assert.deepEqual([runs, policySetBy], [2, 'React Fast Refresh']);
    await shows(tab, 'Pay $2.00');
    assert.deepEqual(
      (await tab.runtime()).problems.map(({ code }) => code),
      ['fast-refresh-refused'],
    );
  },

  async 'dynamic imports are listed before and after they are asked for'({ tab }) {
    const row = async () => (await tab.runtime()).dynamic.find(({ id }) => id === '/lib/receipt.js');
    assert.equal((await row()).state, 'not-fetched');
    await tab.page.click('#pay');
    await shows(tab, 'Paid for 0');
    const { state, askedBy } = await row();
    assert.deepEqual([state, askedBy], ['network', ['/components/Basket.jsx']]);
    assert.deepEqual((await tab.call('predict', '/lib/receipt.js')).reruns, [
      '/lib/receipt.js',
      '/components/Basket.jsx',
    ]);
  },

  async 'a forced accept keeps the page, and a forced decline reloads it'({ tab, app }) {
    await problem(tab, 'fast-refresh-refused');
    await tab.call('force', '/components/Banner.jsx', 'accept');
    const accepted = await tab.update(() => app.replace('components/Banner.jsx', '10', '20'));
    assert.deepEqual([accepted.outcome, stepsOf(accepted, 'run')], ['hot', ['/components/Banner.jsx']]);

    await tab.call('force', '/components/Clock.jsx', 'decline');
    const declined = await tab.update(() => app.replace('components/Clock.jsx', '{zone}<', '{zone}!<'));
    assert.deepEqual([declined.outcome, declined.blockers[0].cause], ['reload', 'forced-decline']);
  },

  async 'saves of client code, server code and styles are held, and then applied in order'({ tab, app }) {
    await tab.call('hold', true);
    const saves = [
      ['/components/Basket.jsx', 'Pay ', 'Settle '],
      ['/app/page.jsx', '>About<', '>Imprint<'],
      ['/app/globals.css', 'sans-serif', 'monospace'],
    ];
    for (const save of saves) assert.equal((await tab.update(() => app.replace(...save))).outcome, 'held');
    assert.equal((await tab.call('rerun', '/components/Chart.jsx')).outcome, 'hot');
    assert.doesNotMatch(await textOf(tab), /Settle|Imprint/);

    await tab.call('hold', false);
    await shows(tab, 'Settle');
    await shows(tab, 'Imprint');
    await tab.until(() => getComputedStyle(document.body).fontFamily === 'monospace');
    const { updates } = await tab.runtime();
    assert.deepEqual(
      updates
        .filter(({ trigger }) => trigger === 'save')
        .map(({ outcome, changed }) => [outcome, ...changed]),
      saves.map(([file]) => ['hot', file]),
    );
  },

  async 'a reload is held, also one that shows only as the update is applied'({ tab, app }) {
    await tab.call('hold', 'reloads');
    await tab.evaluate('window.isFirstPage = true');
    app.replace('components/Clock.jsx', 'export default', 'export const TICK = 1;\nexport default');
    await until(async () => (await lastUpdate(tab))?.outcome === 'held', 'a held reload');
    assert.equal(await tab.evaluate('window.isFirstPage'), true);
    await tab.call('hold', false).catch(() => {});
    await tab.until(() => !window.isFirstPage);
    assert.equal((await lastUpdate(tab)).outcome, 'reload');
    app.replace('components/Clock.jsx', 'export const TICK = 1;\n', '');
  },

  async 'a leak of an updated module is found at its new line, and ends with its dispose handler'({
    tab,
    app,
  }) {
    const leaks = async () => (await tab.runtime()).leaks.map(placeOf);
    await tab.update(() => app.replace('lib/ticker.js', 'export', '// One\n// Two\nexport'));
    await eventually(async () => assert.deepEqual(await leaks(), ['/lib/ticker.js:3']));

    const { hotApi } = (await tab.runtime()).info;
    const cleanup = `{\n  const tick = setInterval(() => {}, 60_000);\n  ${hotApi}.dispose(function stop() { clearInterval(tick); });\n}`;
    await tab.update(() =>
      app.replace('lib/ticker.js', "window.addEventListener('resize', () => {});", cleanup),
    );
    const [handler] = (await tab.module('/lib/ticker.js')).disposeHandlers;
    assert.deepEqual([handler.name, placeOf(handler)], ['stop', '/lib/ticker.js:7']);
    await tab.call('rerun', '/lib/ticker.js');
    assert.deepEqual((await leaks()).sort(), ['/lib/ticker.js:3', '/lib/ticker.js:5']);
  },

  async 'a save that does not compile is named'({ tab, app }) {
    const update = await tab.update(() => app.replace('lib/ticker.js', 'const zone', 'const const zone'));
    assert.deepEqual(
      [update.outcome, update.changed, update.cause.kind],
      ['failed', ['/lib/ticker.js'], 'compile-error'],
    );
    await problem(tab, 'compile-error');
    app.replace('lib/ticker.js', 'const const zone', 'const zone');
    await mended(tab, 'compile-error');
  },

  async 'a module that throws is recorded with its line, before the reload'({ tab, app }) {
    const thrower = "if (typeof window === 'object' && window.isFirstPage) throw new Error('Stopped');\n";
    await tab.evaluate('window.isFirstPage = true');
    const update = await tab.update(() => app.replace('lib/ticker.js', '// Two\n', thrower));
    await tab.until(() => !window.isFirstPage);
    const [failed, reload] = (await tab.runtime()).updates.filter(({ id }) => id >= update.id);
    assert.deepEqual(
      [failed.outcome, failed.errors.map(placeOf), reload.outcome],
      ['failed', ['/lib/ticker.js:2'], 'reload'],
    );
    assert.match(reload.reason, /the update failed/i);
  },

  async 'after a render has thrown, the next save is predicted to reload, and does'({ tab, app }) {
    await tab.update(() =>
      app.replace('components/Chart.jsx', '{count}', '{count === 1 ? count.no.such : count}'),
    );
    await tab.page.click('#add');
    await until(
      async () => (await tab.call('predict', '/lib/labels.json')).outcome === 'reload',
      'that prediction',
    );
    await tab.evaluate('window.isFirstPage = true');
    app.replace('lib/labels.json', 'Add', 'Put in');
    await tab.until(() => !window.isFirstPage);
    assert.match((await lastUpdate(tab)).reason, /^Next reloads the page, because a render has thrown/);
  },
};

for (const bundler of ['turbopack', 'webpack']) {
  describe(`Next on ${bundler}`, () => {
    it('obeys the controls, and explains what goes wrong', async (t) => {
      const options = pantry({ bundler });
      const { app, server } = await serveFramework(t, options);
      for (const [name, check] of Object.entries(CHECKS)) {
        await t.test(name, async (t) => {
          const tab = await AppPage.open(t, browser(), server.url, { prepare: () => {} });
          await options.ready(tab);
          await check({ tab, app, url: server.url });
        });
      }
    });
  });
}
