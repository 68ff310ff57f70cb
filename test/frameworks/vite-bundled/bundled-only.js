import assert from 'node:assert/strict';
import { it } from 'node:test';
import { REACT_APP } from '../../e2e/bundlers/suite/leaks.js';
import { connected, RAN, RunningApp } from '../../e2e/bundlers/support/running-app.js';
import { AppPage } from '../../support/app-page.js';
import { runCli } from '../../support/cli.js';
import { INDEX_HTML } from '../../support/temp-app.js';
import { until } from '../../support/until.js';

export function bundledOnlySuite({ open, browser, runtime }) {
  it('disposes of every module on the way, and counts only what this page has run', async (t) => {
    const running = await open(t, {
      'main.js': `import './view.js'; window.load = () => import('./lazy.js');`,
      'view.js': `import './ticker.js'; HOT.accept();`,
      'lazy.js': `import './ticker.js';`,
      'ticker.js': `const timer = setInterval(() => {}, 1000);\nHOT.dispose(() => clearInterval(timer));`,
    });
    const { tab } = running;
    await tab.evaluate('load()');
    assert.deepEqual((await running.save('ticker.js')).blockedBy, [['/ticker.js', '/lazy.js', '/main.js']]);

    const { outcome, steps } = await running.save('ticker.js');
    assert.deepEqual(
      [outcome, steps.map(({ action, module }) => `${action} ${module}`), await running.leaks()],
      ['hot', ['dispose /ticker.js', 'run /ticker.js', 'run /view.js'], []],
    );
  });

  it('predicts that nothing re-runs for a module which has lost its importer', async (t) => {
    const running = await open(t, {
      'main.js': `import './view.js';`,
      'view.js': `import './gone.js'; HOT.accept();`,
      'gone.js': RAN('gone'),
    });
    await running.save('view.js', () => `HOT.accept(); window.alone = true;`);
    assert.equal((await running.tab.call('predict', '/gone.js')).outcome, 'ignored');
  });

  it('keeps a held save from a lazy import and from a re-run', async (t) => {
    const running = await open(t, {
      'main.js': `import './view.js'; import './other.js'; window.load = () => import('./lazy.js');`,
      'view.js': `${RAN('view')} HOT.accept();`,
      'other.js': `${RAN('other')} HOT.accept();`,
      'lazy.js': RAN('lazy'),
    });
    const { tab } = running;
    await tab.call('hold', true);
    await running.save('view.js');
    await tab.evaluate('load()');
    await tab.call('rerun', '/other.js');
    assert.deepEqual(await running.ran(), ['lazy', 'other']);
    await tab.call('hold', false);
    assert.deepEqual(await running.ran(), ['lazy', 'other', 'view']);
  });

  it('predicts the reload for an export that Fast Refresh refuses, which comes without Hotscope too', async (t) => {
    const running = await open(t, REACT_APP, { react: true });
    const plain = await running.openTab(browser(), { agent: false });
    await plain.until(() => (window.survived = !!document.querySelector('button')));
    const { outcome, reason } = await running.tab.call('predict', '/mixed.jsx');
    assert.equal(outcome, 'reload');
    assert.match(reason, /export “shout” is not a component/);
    assert.equal((await running.save('mixed.jsx', (text) => text.replace('one', 'two'))).outcome, 'reload');
    await plain.until(() => !window.survived);
  });

  it('finds an importer that keeps an old export, whether it ran from the bundle or from a patch', async (t) => {
    const running = await open(t, {
      'main.js': `import './view.js';`,
      'view.js': `import { word } from './word.js'; window.say = () => word; HOT.accept();`,
      'word.js': `export const word = 'one0', unused = 'two0'; HOT.accept();`,
    });
    for (const round of [0, 1]) {
      const { id } = await running.save('word.js', (text) => text.replaceAll(round, round + 1));
      const [stale] = await until(
        async () => (await running.updates()).find((each) => each.id === id).observed,
      );
      assert.deepEqual([stale.importer, stale.exports.map(({ name }) => name)], ['/view.js', ['word']]);
      await running.save('view.js');
    }
  });

  it('follows styles, HTML and a compile error under a base path', async (t) => {
    const files = {
      'index.html': `<link rel="stylesheet" href="/linked.css">${INDEX_HTML}`,
      'main.js': `import './view.js';`,
      'view.js': `HOT.accept();\naddEventListener('resize', () => {});`,
      'linked.css': 'body { padding: 1px }',
    };
    const running = await open(t, files, { config: { base: '/shop/' } });
    const compileError = async () => (await running.tab.runtime()).info.compileError;
    assert.equal((await running.tab.module('/linked.css')).policySetBy, 'Vite');
    assert.equal((await running.save('linked.css', (text) => text.replace('1', '2'))).outcome, 'hot');

    running.app.write({ 'view.js': 'export const = ;' });
    assert.match(await until(compileError), /Unexpected token/);
    assert.equal((await running.save('view.js', () => 'HOT.accept();')).outcome, 'hot');
    assert.equal(await compileError(), undefined);
    const [{ location }] = await running.leaks();
    assert.deepEqual([location.file, location.line], ['/view.js', 2]);

    const { outcome, reason } = await running.save(
      'index.html',
      (text) => `${text}<script type="module">window.more = 1;</script>`,
    );
    assert.equal(outcome, 'reload');
    assert.match(reason, /\/index\.html is the HTML of the page/);
    assert.deepEqual((await running.tab.call('predict', '/index.html')).outcome, 'reload');
  });

  it('explains the reload that ends the page which Vite shows while it bundles', async (t) => {
    let finish;
    const bundling = new Promise((resolve) => (finish = resolve));
    t.after(finish);
    const config = { plugins: [{ name: 'slow', transform: () => bundling }] };
    const { server } = await RunningApp.serve(t, runtime, { 'main.js': '' }, { config, awaitsBundle: false });
    const tab = await AppPage.open(t, browser(), server.url);
    await until(async () => (await tab.runtime()).info.starting);
    finish();
    await connected(tab);
    const [{ reason }, ...others] = (await tab.runtime()).updates;
    assert.deepEqual([/until the first bundle was ready/.test(reason), others], [true, []]);
  });

  it('names a release that it cannot read, and leaves that app working', async (t) => {
    const renames = {
      name: 'another-release',
      configureServer({ middlewares, environments: { client } }) {
        middlewares.use('/bundledDevClient.mjs', (_, response) => {
          const { source } = client.bundledDev.staticFiles.get('bundledDevClient.mjs');
          response
            .setHeader('content-type', 'text/javascript')
            .end(source.replaceAll('handlePush', 'takePush'));
        });
      },
    };
    const files = { 'main.js': `${RAN('old')} HOT.accept();` };
    const { app, tab } = await open(t, files, { plugin: false, config: { plugins: [renames] } });
    assert.match((await tab.runtime()).info.unavailable.modules, /not understood: it has no “handlePush”/);
    app.replace('main.js', 'old', 'new');
    await tab.until(() => window.ran.join() === 'old,new');
  });

  it('is audited', async (t) => {
    const { server } = await RunningApp.serve(t, runtime, {
      'main.js': `import './leaky.js';`,
      'leaky.js': `HOT.accept();\nsetInterval(() => {}, 1000);`,
    });
    const { status, stdout } = await runCli(['audit', server.url]);
    assert.equal(status, 1);
    assert.match(stdout, /\/leaky\.js:2/);
  });
}
