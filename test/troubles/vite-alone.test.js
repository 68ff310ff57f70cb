import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { RAN, RunningApp } from '../e2e/bundlers/support/running-app.js';
import { vite, withoutPlugin } from '../e2e/bundlers/support/servers.js';
import { ask } from '../support/agent-command.js';
import { INDEX_HTML } from '../support/temp-app.js';
import { eventually } from '../support/until.js';
import { replacing, useApps, viteWith } from './support/troubles.js';

// Without its plugin, Hotscope asks Vite for modules and imports them again. The app must not notice.

const openOn = useApps();
const open = (t, files) => openOn(t, withoutPlugin(vite), files);

describe('Vite without the plugin', () => {
  it('runs no module that is left from an update which failed to link', async (t) => {
    const running = await open(t, {
      'main.js': `import './view.js';`,
      'view.js': `${RAN('view')} HOT.accept();`,
      'legacy.js': `${RAN('legacy')} export const right = 1;`,
    });
    const typo = `import { wrong } from './legacy.js'; wrong();`;
    assert.equal((await running.save('view.js', (text) => typo + text)).outcome, 'failed');
    const { outcome, steps } = await running.save('view.js', replacing(typo, ''));
    assert.equal(await running.tab.module('/legacy.js'), undefined);
    assert.deepEqual(
      [outcome, steps.map(({ module }) => module), await running.ran()],
      ['hot', ['/view.js'], ['view']],
    );
  });

  it('runs no new version of a module whose importer has failed with it, and has dropped it since', async (t) => {
    const running = await open(t, {
      'main.js': `import './view.js';`,
      'view.js': `import { right } from './legacy.js'; ${RAN('view')} HOT.accept();`,
      'legacy.js': `${RAN('legacy')} export const right = 1;`,
    });
    assert.equal((await running.save('legacy.js', replacing('right', 'renamed'))).outcome, 'failed');
    await running.save('view.js', replacing(`import { right } from './legacy.js';`, ''));
    await running.tab.call('snapshot');
    assert.deepEqual(await running.ran(), ['view']);
  });

  it('does not bring up the overlay for a lazy module that the page has not asked for again', async (t) => {
    const running = await open(t, {
      'main.js': `window.load = () => import('./german.js'); HOT.accept();`,
      'german.js': `export default 'Hallo';`,
    });
    await running.tab.evaluate('load().then(() => {})');
    const failed = [];
    running.tab.page.on('response', (response) => response.status() >= 400 && failed.push(response.url()));
    await eventually(async () => assert.ok(await running.tab.module('/german.js')));
    const { outcome, changed } = await running.save('german.js', () => 'export default {;');
    assert.deepEqual([outcome, changed, failed], ['hot', ['/german.js'], []]);
  });

  it('runs no worker and no worklet in the page', async (t) => {
    const script = (name) => `(globalThis.ran ??= []).push('${name}'); export {};`;
    const names = ['usual', 'plain', 'blob', 'shared', 'audio', 'paint'];
    const running = await open(t, {
      'main.js': `const address = (name) => location.origin + '/' + name + '.js';
        const module = { type: 'module' };
        new Worker(new URL('./usual.js', import.meta.url), { type: 'module' });
        new Worker(address('plain'), module);
        new Worker(URL.createObjectURL(new Blob(['import "' + address('blob') + '"'], { type: 'text/javascript' })), module);
        new SharedWorker(address('shared'), module);
        new OfflineAudioContext(1, 1, 8000).audioWorklet.addModule(address('audio'));
        CSS.paintWorklet.addModule(address('paint'));
        HOT.accept();`,
      ...Object.fromEntries(names.map((name) => [`${name}.js`, script(name)])),
    });
    await running.tab.until(() =>
      ['blob', 'paint'].every((name) => performance.getEntriesByName(`${origin}/${name}.js`).length > 0),
    );
    assert.deepEqual(Object.keys(await running.appModules()), ['/main.js']);
    assert.equal(await running.ran(), undefined);
  });

  it('predicts that a module accepts the updates of a virtual one, as Storybook does', async (t) => {
    const stories = {
      name: 'stories',
      resolveId: (id) => (id === 'virtual:stories' ? '\0virtual:stories' : undefined),
      load: (id) => (id === '\0virtual:stories' ? `import '/story.js';` : undefined),
    };
    const files = {
      'main.js': `import 'virtual:stories'; HOT.accept('virtual:stories', () => {});`,
      'story.js': '',
    };
    const running = await openOn(t, withoutPlugin(vite), files, { config: { plugins: [stories] } });
    await eventually(async () =>
      assert.equal((await running.tab.call('predict', '/story.js')).outcome, 'hot'),
    );
    assert.equal((await running.save('story.js')).outcome, 'hot');
  });

  it('predicts the reload behind a callback that always invalidates, but not behind one that may', async (t) => {
    const running = await open(t, {
      'main.js': `import './always.js'; import './maybe.js';`,
      'always.js': `const hot = HOT; HOT.accept(() => {\n  hot.invalidate();\n});`,
      'maybe.js': `HOT.accept((next) => { if (next.broken) HOT.invalidate(); }); HOT.accept(() => cache.invalidate());`,
    });
    await eventually(async () => assert.ok(await running.tab.module('/main.js')));
    const [always, maybe] = await Promise.all(
      ['/always.js', '/maybe.js'].map((id) => running.tab.call('predict', id)),
    );
    assert.deepEqual([always.outcome, maybe.outcome], ['reload', 'hot']);
    assert.match(always.reason, /^\/always\.js runs again and calls invalidate/);
    const { outcome, predicted } = await running.save('always.js');
    assert.deepEqual([outcome, predicted], ['reload', undefined]);
  });

  it("lists the app's modules below a package's entry, where two copies of a package share their ids", async (t) => {
    const running = await open(t, {
      'index.html': INDEX_HTML.replace('/main.js', '/node_modules/site/start.js'),
      'node_modules/site/start.js': `import './deep.js'; import '/docs/node_modules/site/badge.js'; import '/theme.js';`,
      'node_modules/site/deep.js': `import './badge.js';`,
      'node_modules/site/badge.js': 'HOT.accept();',
      'docs/node_modules/site/badge.js': 'HOT.accept();',
      'theme.js': 'export {};',
    });
    await eventually(async () => assert.deepEqual(Object.keys(await running.appModules()), ['/theme.js']));
  });

  it('takes the end of the path of a file outside the root', async (t) => {
    const files = { 'main.js': `import '../ui/button.js';`, '../ui/button.js': 'HOT.accept();' };
    const running = await openOn(t, withoutPlugin(vite), files, {
      config: { server: { fs: { strict: false } } },
    });
    await eventually(async () =>
      assert.equal((await running.tab.call('predict', 'ui/button.js')).outcome, 'hot'),
    );
  });

  it("lists no keys of a Vue component, which would warn in the app's console", async (t) => {
    const running = await openOn(t, withoutPlugin(viteWith(['vue'], () => [])), {
      'main.js': `import { createApp } from 'vue';
        window.warnings = [];
        console.warn = (text) => /enumerating/.test(text) && warnings.push(text);
        export const root = (window.root = createApp({ render: () => 'one' }).mount(document.createElement('div')));
        HOT.accept();
        HOT.dispose((data) => (data.root = root));`,
    });
    await running.save('main.js');
    await ask(running.tab, { type: 'inspect', module: '/main.js' });
    await running.tab.evaluate('void Object.keys(root)');
    assert.equal(await running.tab.evaluate('warnings.length'), 1);
  });

  it('follows two dev servers in one page, and gives each leak to its module', async (t) => {
    const app = (name) => ({
      'main.js': `import './${name}.js'; HOT.accept();`,
      [`${name}.js`]: `export {};\nsetInterval(() => {}, 1000);`,
    });
    const remote = await RunningApp.serve(t, withoutPlugin(vite), app('cart'));
    const scripts = ['@vite/client', 'main.js'].map(
      (path) => `<script type="module" src="${remote.server.url}${path}"></script>`,
    );
    const host = await open(t, {
      ...app('shop'),
      'index.html': INDEX_HTML.replace('<body>', `<body>${scripts.join('')}`),
    });
    const runtimes = async () => (await host.tab.call('snapshot')).runtimes;
    await eventually(async () =>
      assert.deepEqual(
        (await runtimes()).map(({ modules }) => modules.length),
        [2, 2],
      ),
    );
    host.app.touch('shop.js');
    remote.app.touch('cart.js');
    await eventually(async () =>
      assert.deepEqual(
        (await runtimes()).map(({ leaks }) => leaks.map(({ module }) => module)),
        [['/shop.js'], ['/cart.js']],
      ),
    );
  });
});
