import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { useBrowser } from '../support/app-page.js';
import { RunningApp } from '../e2e/bundlers/support/running-app.js';
import { rspack, vite, webpack } from '../e2e/bundlers/support/servers.js';

// The kinds of sources are in test/agent. Here each bundler shows its imports, and runs the code that is offered.

const browser = useBrowser();

const STORES = `import { legacy_createStore } from 'redux';
  import { ref } from 'vue';
  export const store = legacy_createStore(() => ({}));
  export const count = ref(0);
  window.fire = () => {
    window.heard = [];
    store.dispatch({ type: 'x' });
    count.value++;
    dispatchEvent(new Event('resize'));
    return heard.sort();
  };`;

const subscriber = (
  name,
) => `import $ from 'jquery'; import { watch } from 'vue'; import { count, store } from './stores.js';
  const hear = () => heard.push('${name}');
  const unsubscribe = store.subscribe(() => hear());
  const stopWatching = watch(count, () => hear(), { flush: 'sync' })
  $(window).on('resize', hear);`;

for (const runtime of [vite, rspack, webpack]) {
  describe(`leaks on ${runtime.kind}`, () => {
    it('include subscriptions, and end with the offered code in a module that accepts, has a handler or does neither', async (t) => {
      const names = ['accepting', 'disposing', 'plain'];
      const running = await RunningApp.open(t, browser(), runtime, {
        'main.js': `import './accepting.js'; import './disposing.js'; import './parent.js';`,
        'stores.js': STORES,
        'accepting.js': `${subscriber('accepting')}\nHOT.accept();`,
        'disposing.js': `${subscriber('disposing')}\nHOT.accept(); HOT.dispose(() => (window.disposed = true));`,
        'parent.js': `import './plain.js'; HOT.accept();`,
        'plain.js': subscriber('plain'),
      });
      const { tab } = running;
      const heardTimes = (times) => names.flatMap((name) => Array(3 * times).fill(name));
      await tab.until(() => window.fire?.().length === 9);
      for (const name of names) await tab.call('rerun', `/${name}.js`);
      const leaks = await running.leaks();
      assert.deepEqual(
        leaks.map(({ module, location, label }) => `${module}:${location.line} ${label}`),
        names.flatMap((name) =>
          ['3 store.subscribe(…)', '4 watch(…)', '5 resize on window'].map((leak) => `/${name}.js:${leak}`),
        ),
      );
      assert.deepEqual(await tab.evaluate('fire()'), heardTimes(2));

      for (const name of names) {
        const fixes = new Set(leaks.filter(({ module }) => module === `/${name}.js`).map(({ fix }) => fix));
        await running.save(`${name}.js`, (text) => [text, ...fixes].join('\n'));
      }
      await running.reloadBy(() => tab.page.reload());
      await tab.until(() => window.fire?.().length === 9);
      for (const name of [...names, ...names]) await tab.call('rerun', `/${name}.js`);
      assert.deepEqual([await running.leaks(), await tab.evaluate('fire()')], [[], heardTimes(1)]);
      assert.deepEqual([await tab.evaluate('window.disposed'), tab.errors], [true, []]);
    });
  });
}

describe('what a package starts for each run', () => {
  const ROUTER = `import { createRouter, createWebHistory } from 'vue-router';
    const history = createWebHistory();
    export const router = createRouter({ history, routes: [] });
    HOT.accept();`;

  it("is a leak whose advice has none of the package's names, and which ends in either way that it says", async (t) => {
    const running = await RunningApp.open(t, browser(), vite, {
      'main.js': `import './leaky.js'; import './ended.js'; import './moved.js'; window.started = true;`,
      'leaky.js': ROUTER,
      'ended.js': `${ROUTER} HOT.dispose(() => history.destroy());`,
      'moved.js': ROUTER.replace(/const history.*/, `import { history } from './history.js';`),
      'history.js': `import { createWebHistory } from 'vue-router'; export const history = createWebHistory();`,
    });
    await running.tab.until('window.started');
    for (const name of ['leaky', 'ended', 'moved']) await running.tab.call('rerun', `/${name}.js`);
    const leaks = await running.leaks();
    assert.ok(leaks.some(({ label }) => label === 'popstate on window'));
    for (const { module, location, madeBy, fix } of leaks) {
      assert.deepEqual([module, location.line, madeBy], ['/leaky.js', 2, 'vue-router']);
      assert.match(fix, /^\/\/ vue-router starts this for the call on line 2\..*\n\/\/ .*$/);
    }
  });
});
