import assert from 'node:assert/strict';
import { it } from 'node:test';
import { eventually } from '../../../support/until.js';
import { RAN, RunningApp } from '../support/running-app.js';

const mod = (name, rest = '') => ({ [`${name}.js`]: `${RAN(name)} export const ${name} = 1; ${rest}` });
const main = (...names) => mod('main', names.map((name) => `import './${name}.js';`).join(' '));
const THROWS = `throw new Error('No key');`;

/** Each app, and the modules that run in it. */
const STARTS = {
  'a module throws': [
    { ...main('polyfill', 'config', 'analytics'), ...mod('config', THROWS) },
    ['polyfill', 'config'],
  ],
  'a module throws before one that accepts updates': [
    { ...main('polyfill', 'config', 'view'), ...mod('config', THROWS), ...mod('view', 'HOT.accept();') },
    ['polyfill', 'config'],
  ],
  'an export is missing': [
    {
      ...main('polyfill', 'config', 'analytics'),
      ...mod('config', `import { no } from './polyfill.js'; no();`),
    },
    [],
  ],
};

/** Without the plugin, Vite's modules are known by importing them again, which must run none. */
export function failedStartsSuite({ browser, runtime }) {
  async function open(t, files) {
    const running = await RunningApp.serve(t, runtime, { ...mod('polyfill'), ...mod('analytics'), ...files });
    // That would wait for a module that has run.
    running.tab = await running.openTab(browser(), { plugin: false });
    return running;
  }

  async function assertRan(running, names) {
    const ids = names.map((name) => `/${name}.js`).sort();
    await eventually(async () => assert.deepEqual(Object.keys(await running.appModules()).sort(), ids));
    assert.deepEqual((await running.ran()) ?? [], names);
  }

  for (const [name, [files, ran]] of Object.entries(STARTS))
    it(`lists only what has run where ${name} at the start, and explains the save that mends it`, async (t) => {
      const running = await open(t, files);
      const chain = [['/config.js', '/main.js']];
      await eventually(async () =>
        assert.deepEqual((await running.tab.call('predict', '/config.js')).blockedBy, chain),
      );
      await assertRan(running, ran);
      const { outcome, blockedBy } = await running.save('config.js', () => 'export {};');
      assert.deepEqual([outcome, blockedBy], ['reload', chain]);
    });

  it('runs nothing that an error inside a cycle has kept the browser from', async (t) => {
    const running = await open(t, {
      ...main('router'),
      ...mod('router', `import './view.js'; import './analytics.js';`),
      ...mod('view', `import './store.js'; HOT.accept(); ${THROWS}`),
      ...mod('store', `import './router.js';`),
    });
    await eventually(async () => assert.ok(await running.tab.module('/store.js')));
    assert.deepEqual(await running.ran(), ['store', 'view']);
  });

  it('runs nothing that an error has kept a dynamic import from', async (t) => {
    const running = await open(t, {
      ...mod('main', `window.load = () => import('./route.js').catch(() => {});`),
      ...mod('route', `import './config.js'; import './analytics.js';`),
      ...mod('config', THROWS),
    });
    await running.tab.evaluate('load()');
    await assertRan(running, ['main', 'config']);
  });
}
