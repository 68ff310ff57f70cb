import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { runApp, useBrowser } from '../support/app-page.js';
import { LAZY_APP, load, watchRequests } from '../support/lazy-app.js';

const browser = useBrowser();

const statesOf = async (tab) =>
  Object.fromEntries(
    (await tab.runtime()).dynamic.map(({ id, state, cached }) => [id.slice(6), `${state} ${cached}`]),
  );

describe('import() in development', () => {
  it('resolves computed strings among the modules that a literal names', async (t) => {
    const { tab } = await runApp(t, browser(), LAZY_APP);
    assert.deepEqual(
      await load(
        tab,
        './libs/c',
        '/libs/shared.js',
        '/libs/unlisted.js',
        'data:text/javascript,export default 7',
      ),
      ['c one', null, "Cannot find module '/libs/unlisted.js'", 7],
    );
  });

  it('works while the app fakes the clock and the network', async (t) => {
    const fakes = 'import sinon from "sinon"; sinon.useFakeTimers(); sinon.stub(window, "fetch");';
    const { tab } = await runApp(
      t,
      browser(),
      { ...LAZY_APP, 'main.js': fakes + LAZY_APP['main.js'] },
      { agent: false },
    );
    assert.deepEqual(await load(tab, '/libs/c.js'), ['c one']);
  });

  it('asks for exactly what it lacks: one request a tick, nothing twice, and nothing that is cached', async (t) => {
    const { tab } = await runApp(t, browser(), LAZY_APP);
    const requests = watchRequests(tab);
    assert.deepEqual(await load(tab, '/libs/a.js', '/libs/x:é 1.js', '/libs/a.js'), [
      'a shared',
      'odd',
      'a shared',
    ]);
    await load(tab, '/libs/b.js', '/libs/a.js');
    assert.deepEqual(await requests(), [['/libs/a.js', '/libs/shared.js', '/libs/x:é 1.js'], ['/libs/b.js']]);

    await tab.page.reload();
    await load(tab, '/libs/a.js', '/libs/c.js', '/libs/x:é 1.js');
    assert.deepEqual(await requests(), [['/libs/c.js']]);
    assert.deepEqual(await statesOf(tab), {
      'a.js': 'cache true',
      'b.js': 'not-fetched true',
      'c.js': 'network true',
      'shared.js': 'cache true',
      'x:é 1.js': 'cache true',
    });
  });

  it('gives a module that was saved before it was fetched a new hash, and no update', async (t) => {
    const { app, tab } = await runApp(t, browser(), LAZY_APP);
    const hashOfC = async () => (await tab.runtime()).dynamic.find(({ id }) => id === '/libs/c.js').hash;
    const before = await hashOfC();
    const { outcome, steps } = await tab.update(() => app.replace('libs/c.js', 'one', 'two'));
    assert.deepEqual([outcome, steps, (await statesOf(tab))['c.js']], ['ignored', [], 'not-fetched false']);
    assert.notEqual(await hashOfC(), before);
    assert.deepEqual(await load(tab, '/libs/c.js'), ['c two']);
  });

  it('walks an update through a dynamic import, also one that the new instance has not repeated', async (t) => {
    const { app, tab } = await runApp(t, browser(), {
      ...LAZY_APP,
      'main.js': `${LAZY_APP['main.js']} module.hot.accept();`,
    });
    await load(tab, '/libs/a.js');
    await tab.update(() => app.touch('main.js'));
    assert.deepEqual((await tab.call('predict', '/libs/shared.js')).reruns, [
      '/libs/shared.js',
      '/libs/a.js',
      '/main.js',
    ]);
    await tab.update(() => app.replace('libs/shared.js', '"shared"', '"new"'));
    assert.deepEqual(await load(tab, '/libs/a.js'), ['a new']);
  });

  it('gives a page that holds updates the version that it knows', async (t) => {
    const { app, tab } = await runApp(t, browser(), LAZY_APP);
    await tab.call('hold', true);
    await tab.update(() => app.replace('libs/c.js', 'one', 'two'));
    assert.deepEqual(await load(tab, '/libs/c.js'), ['c one']);
  });

  it('creates no database for an app without dynamic modules', async (t) => {
    const { tab } = await runApp(t, browser(), { 'main.js': '' });
    await tab.runtime();
    assert.deepEqual(await tab.evaluate('indexedDB.databases()'), []);
  });
});
