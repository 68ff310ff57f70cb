import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { it } from 'node:test';
import { builtFile } from '../../../../common/node/package-root.ts';
import { AppPage } from '../../../support/app-page.js';
import { until } from '../../../support/until.js';
import { RAN, RunningApp } from '../support/running-app.js';

/** What the three bundlers have and our own runtime has not. */
export function bundlersSuite({ open, browser, runtime }) {
  it('stops an update at an importer that accepts it', async (t) => {
    const running = await open(t, {
      'main.js': `${RAN('main')} import './store.js'; HOT.accept('./store.js', () => ran.push('callback'));`,
      'store.js': `${RAN('store')} export {};`,
    });
    const { policy, acceptedImports } = await running.tab.module('/main.js');
    assert.deepEqual([policy, acceptedImports], ['none', ['/store.js']]);
    const { outcome, boundaries } = await running.save('store.js');
    assert.deepEqual(
      [outcome, boundaries, await running.ran()],
      ['hot', ['/main.js'], ['store', 'callback']],
    );
  });

  it('follows an update that a module invalidates, and can hold the reload that it ends in', async (t) => {
    const invalidates =
      runtime.kind === 'vite'
        ? 'HOT.accept(() => HOT.invalidate());'
        : 'HOT.accept(); if (HOT.data?.first) HOT.invalidate();';
    const picky = `${invalidates} HOT.dispose((data) => { data.first = !HOT.data?.first; });`;
    const running = await open(t, {
      'main.js': `import './view.js'; import './alone.js';`,
      'view.js': `${RAN('view')} import './picky.js'; HOT.accept();`,
      'picky.js': picky,
      'alone.js': picky,
    });
    const { tab } = running;

    const hot = await running.save('picky.js');
    assert.deepEqual([hot.outcome, hot.boundaries, await running.ran()], ['hot', ['/view.js'], ['view']]);
    assert.match(hot.reason, /^\/picky\.js called invalidate\(\)\. \/view\.js accepts/);

    const reload = await running.save('alone.js');
    assert.deepEqual([reload.outcome, reload.blockedBy], ['reload', [['/alone.js', '/main.js']]]);
    assert.match(reload.reason, /^\/alone\.js called invalidate/);
    assert.equal((await running.updates()).length, 2);

    await tab.call('hold', 'reloads');
    await running.save('alone.js');
    const held = await until(async () => (await running.updates()).find(({ outcome }) => outcome === 'held'));
    assert.match(held.reason, /^\/alone\.js called invalidate/);
    await running.reloadBy(() => tab.call('hold', false));
    assert.equal((await running.updates()).at(-1).reason, held.reason);
  });

  it('holds the reload after a restart of the server', async (t) => {
    const running = await open(t, { 'main.js': '' });
    await running.tab.call('hold', 'reloads');
    const held = await running.tab.update(() => running.restart());
    assert.deepEqual([held.outcome, held.expected], ['held', 'reload']);
    await running.reloadBy(() => running.tab.call('hold', false));
    assert.match((await running.updates())[0].reason, /restarted/);
  });

  it('shows a dynamic import that failed, and lets the app have the error', async (t) => {
    const { tab } = await open(t, {
      'main.js': `window.load = () => import('./lazy.js').catch(() => 'caught');`,
      'lazy.js': '',
    });
    await tab.runtime();
    await tab.page.setOfflineMode(true);
    assert.equal(await tab.evaluate('load()'), 'caught');
    await tab.page.setOfflineMode(false);
    const { dynamic, requests } = await tab.runtime();
    assert.deepEqual(
      dynamic.map(({ id, state }) => [id, state]),
      [['/lazy.js', 'failed']],
    );
    assert.match(requests[0].error, /failed/i);
  });

  it('changes nothing in a page without the agent, and asks for a reload when one comes late', async (t) => {
    const files = {
      'main.js': `${RAN('main')} import './view.js'; import('./lazy.js').then((lazy) => ran.push(lazy.name));`,
      'view.js': `${RAN('view')} HOT.accept();`,
      'lazy.js': `export const name = 'lazy';`,
    };
    const observe = async (plugin) => {
      const { app, server } = await RunningApp.serve(t, runtime, files, { plugin });
      const requests = [];
      const log = [];
      const prepare = (page) =>
        page
          .on('request', (request) => requests.push(new URL(request.url()).pathname))
          .on('console', (message) => log.push(message.text()));
      const tab = await AppPage.open(t, browser(), server.url, { agent: false, prepare });
      await tab.until(() => window.ran.length === 3);
      const seen = {
        requests: requests.toSorted(),
        globals: await tab.evaluate(() => Object.getOwnPropertyNames(window).sort()),
      };
      if (runtime.kind === 'vite') await until(() => log.includes('[vite] connected.'));
      app.replace('view.js', `'view'`, `'new view'`);
      await tab.until(() => window.ran.length === 4);
      return { tab, seen: { ...seen, ran: await tab.evaluate('ran'), errors: tab.errors } };
    };
    const { tab, seen } = await observe(true);
    assert.deepEqual(seen, (await observe(false)).seen);

    await tab.evaluate(readFileSync(builtFile('agent.js'), 'utf8'));
    assert.match((await tab.runtime()).info.unavailable.modules, /Reload the page/);
  });
}
