import assert from 'node:assert/strict';
import { it } from 'node:test';
import { RAN } from '../support/running-app.js';

export function webpackSuite({ open, runtime }) {
  it('names the importer that declines an import', async (t) => {
    const running = await open(t, {
      'main.js': `import './view.js';`,
      'view.js': `import './store.js'; HOT.accept(); HOT.decline('./store.js');`,
      'store.js': RAN('store'),
    });
    const { outcome, reason } = await running.save('store.js');
    assert.deepEqual(
      [outcome, reason],
      ['reload', 'The update travels /store.js → /view.js, and /view.js declines it.'],
    );
  });

  it('finds a leak above a top-level await, and names a saved file that the page has not loaded', async (t) => {
    const running = await open(t, {
      'main.js': `import './view.js'; window.load = () => import('./lazy.js');`,
      'view.js': `import './slow.js'; HOT.accept();\nsetInterval(() => {}, 1000); ${RAN('view')}`,
      'slow.js': `await Promise.resolve(); export {};`,
      'lazy.js': 'export {};',
    });
    await running.save('slow.js');
    await running.tab.until(() => window.ran.length > 0);
    assert.deepEqual(
      (await running.leaks()).map(({ module, location }) => [module, location.line]),
      [['/view.js', 2]],
    );
    assert.deepEqual((await running.save('lazy.js')).changed, ['/lazy.js']);
  });

  it('follows a module that is compiled only when it is first imported', async (t) => {
    const lazyCompilation = { entries: false, imports: true };
    const config =
      runtime.kind === 'rspack'
        ? { lazyCompilation }
        : {
            experiments: {
              lazyCompilation: { ...lazyCompilation, backend: { listen: { host: '127.0.0.1' } } },
            },
          };
    const files = {
      'main.js': `window.load = () => import('./lazy.js');`,
      'lazy.js': `${RAN('lazy')} HOT.accept();`,
    };
    const running = await open(t, files, { config });
    await running.tab.update(() => running.tab.evaluate('load()'));
    assert.deepEqual(Object.keys(await running.appModules()), ['/main.js', '/lazy.js']);
    assert.deepEqual([(await running.save('lazy.js')).outcome, await running.ran()], ['hot', ['lazy']]);
    assert.deepEqual(await running.leaks(), []);
  });

  it('says that a dispose handler that throws has jammed the runtime', async (t) => {
    const running = await open(t, {
      'main.js': `import './view.js';`,
      'view.js': `HOT.accept();\nHOT.dispose(() => { throw new Error('no'); });`,
    });
    assert.equal((await running.tab.call('rerun', '/view.js')).outcome, 'failed');
    const [error] = (await running.save('view.js')).errors;
    assert.deepEqual([error.action, error.module], ['dispose', '/view.js']);
    assert.match((await running.save('view.js')).reason, /takes no other until the page is reloaded/);
  });

  it('explains and holds reloads where hot module replacement is off, or offers the plugin for that', async (t) => {
    const files = { 'main.js': `import './view.js';`, 'view.js': RAN('view') };
    const { hasPlugin: plugin = true } = runtime;
    const running = await open(t, files, { plugin, config: { devServer: { hot: false } } });
    if (!plugin) {
      const { info } = await running.tab.runtime();
      assert.match(info.unavailable.modules, /is off/);
      return assert.match(info.notices[0].code, /new HotscopePlugin/);
    }
    const { tab } = running;
    const main = await tab.module('/main.js');
    assert.deepEqual([main.entry, main.imports], [true, ['/view.js']]);
    assert.equal((await tab.call('predict', '/view.js')).outcome, 'reload');
    await assert.rejects(tab.call('force', '/view.js', 'accept'), /is off/);

    await tab.call('hold', true);
    assert.equal((await running.save('view.js')).outcome, 'held');
    await running.reloadBy(() => tab.call('hold', false));
    const [{ outcome, changed, reason }] = await running.updates();
    assert.deepEqual([outcome, changed], ['reload', ['/view.js']]);
    assert.match(reason, /is off/);
  });

  it('does not call an update hot that the client has ignored', async (t) => {
    const files = { 'main.js': `import './view.js';`, 'view.js': RAN('view') };
    const running = await open(t, files, { config: { devtool: 'eval', devServer: { hot: 'only' } } });
    const { outcome, reason } = await running.save('view.js');
    assert.deepEqual([outcome, await running.ran()], ['ignored', []]);
    assert.match(reason, /ignores such an update/);
    assert.match((await running.tab.runtime()).info.notices[0].code, /devtool/);
  });
}
