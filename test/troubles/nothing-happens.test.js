import assert from 'node:assert/strict';
import { existsSync, symlinkSync } from 'node:fs';
import { describe, it } from 'node:test';
import { RunningApp } from '../e2e/bundlers/support/running-app.js';
import { ownRuntime, rspack, vite, webpack } from '../e2e/bundlers/support/servers.js';
import { AppPage } from '../support/app-page.js';
import { startProxy } from './support/proxy.js';
import {
  assertSound,
  codeOf,
  configOf,
  mended,
  problem,
  replacing,
  shows,
  useApps,
} from './support/troubles.js';
import { hotMiddleware } from './support/webpack-servers.js';

const open = useApps();

const VIEW = {
  'main.js': `import './view.js';`,
  'view.js': `document.body.textContent = 'one'; HOT.accept();`,
};
const UNACCEPTED = { ...VIEW, 'view.js': `document.body.textContent = 'one';` };
const toTwo = replacing('one', 'two');

describe('a file that is not watched', () => {
  it('is predicted, recorded and explained on Vite, and mended by the setting', async (t) => {
    const running = await open(t, vite, VIEW, {
      config: { server: { watch: { ignored: ['**/other/**', '**/view.js'] } } },
    });
    const { tab } = running;
    assert.equal((await tab.call('predict', '/view.js')).outcome, 'ignored');
    assert.match(
      (await problem(tab, 'not-watched', 'warning')).message,
      /server\.watch\.ignored: \*\*\/view\.js/,
    );

    const { outcome, changed, trail } = await running.save('view.js', toTwo);
    assert.deepEqual([outcome, changed, Object.keys(trail)], ['ignored', ['/view.js'], ['saved']]);
    await running.reloadBy(() => tab.call('reload'));
    await shows(tab, 'one');
    assert.equal((await problem(tab, 'not-watched', 'error')).module, '/view.js');

    running.options = {};
    await running.reloadBy(() => running.restart());
    assert.equal((await running.save('view.js', replacing('two', 'three'))).outcome, 'hot');
    await assertSound(tab);
  });

  for (const runtime of [webpack, rspack]) {
    it(`is predicted and explained on ${runtime.kind}`, async (t) => {
      const { tab } = await open(t, runtime, VIEW, {
        config: { watchOptions: { ignored: /node_modules|view/ } },
      });
      assert.equal((await tab.call('predict', '/view.js')).outcome, 'ignored');
      assert.match(
        (await problem(tab, 'not-watched')).message,
        /\/view\.js, because of watchOptions\.ignored: \/node_modules\|view\//,
      );
    });
  }

  // A link gives the file a second spelling, as a disk that ignores case does.
  it('is one that is imported in another letter case', async (t) => {
    const withLink = {
      ...vite,
      serve: (app, options) => (symlinkSync('View.js', app.path('view.js')), vite.serve(app, options)),
    };
    const config = { resolve: { preserveSymlinks: true }, server: { watch: { followSymlinks: false } } };
    const running = await open(
      t,
      withLink,
      { 'main.js': VIEW['main.js'], 'View.js': VIEW['view.js'] },
      { config },
    );
    const { tab } = running;
    assert.match((await problem(tab, 'letter-case')).message, /\/view\.js .* \/View\.js/);
    assert.equal((await running.save('View.js', toTwo)).outcome, 'ignored');
    await problem(tab, 'letter-case', 'error');

    await running.save('main.js', replacing('view.js', 'View.js'));
    assert.equal((await running.save('View.js', replacing('two', 'three'))).outcome, 'hot');
    await assertSound(tab);
  });

  it('is one whose save the watcher does not report, until it polls', async (t) => {
    const deaf = {
      name: 'deaf',
      configureServer: ({ watcher }) => void watcher.on('ready', () => watcher.close()),
    };
    const running = await open(t, vite, VIEW, { config: { plugins: [deaf] } });
    assert.equal((await running.save('view.js', toTwo)).outcome, 'ignored');
    running.options = { config: configOf(await problem(running.tab, 'watcher-missed-save', 'error')) };
    await running.reloadBy(() => running.restart());
    assert.equal((await running.save('view.js', replacing('two', 'three'))).outcome, 'hot');
    await assertSound(running.tab);
  });
});

describe('an edit in node_modules', () => {
  const files = {
    'main.js': `import { word } from 'words'; document.body.textContent = word;`,
    'node_modules/words/package.json':
      '{ "name": "words", "version": "1.0.0", "type": "module", "main": "index.js" }',
    'node_modules/words/index.js': `export { word } from './word.js';`,
    'node_modules/words/word.js': `export const word = 'one';`,
  };

  it('is recorded on Vite, and shows once the fix is followed', async (t) => {
    const running = await open(t, vite, files);
    const { tab } = running;
    assert.equal((await tab.call('predict', '/node_modules/words/index.js')).outcome, 'ignored');
    await assertSound(tab);
    const { outcome, changed } = await running.save('node_modules/words/word.js', toTwo);
    assert.deepEqual([outcome, changed], ['ignored', ['/node_modules/words/word.js']]);
    assert.match((await problem(tab, 'not-watched', 'error')).fix, /--force/);

    running.options = { config: { optimizeDeps: { force: true } } };
    await running.reloadBy(() => running.restart());
    await shows(tab, 'two');
    await assertSound(tab);
  });

  it('is recorded on webpack, and shows once the fix is followed', async (t) => {
    // By default webpack manages the node_modules that it is installed in, which here is another.
    const snapshot = { managedPaths: [/^(.+?[\\/]node_modules[\\/])/] };
    const running = await open(t, webpack, files, { config: { watchOptions: {}, snapshot } });
    assert.equal((await running.save('node_modules/words/word.js', toTwo)).outcome, 'ignored');
    running.options = {
      config: {
        watchOptions: {},
        snapshot: {
          ...snapshot,
          ...configOf(await problem(running.tab, 'update-ignored', 'error')).snapshot,
        },
      },
    };
    await running.reloadBy(() => running.restart());
    await running.save('node_modules/words/word.js', replacing('two', 'three'));
    await shows(running.tab, 'three');
    await assertSound(running.tab);
  });
});

describe('a linked package that Vite bundles with the dependencies', () => {
  it('keeps its old code, until it is served as source', async (t) => {
    const linked = {
      ...vite,
      serve: (app, options) => (
        existsSync(app.path('node_modules/ui')) || symlinkSync(app.path('ui'), app.path('node_modules/ui')),
        vite.serve(app, options)
      ),
    };
    const files = {
      'main.js': `import { word } from 'ui'; document.body.textContent = word;`,
      'ui/package.json': '{ "name": "ui", "type": "module", "main": "index.js" }',
      'ui/index.js': `export const word = 'one';`,
    };
    const running = await open(t, linked, files, { config: { optimizeDeps: { include: ['ui'] } } });
    assert.match(
      (await running.save('ui/index.js', toTwo)).reason,
      /has bundled \/ui\/index\.js with the dependencies/,
    );
    assert.match(
      (await problem(running.tab, 'not-watched', 'error')).fix,
      /^Take its package out of optimizeDeps\.include/,
    );
    running.options = {};
    await running.reloadBy(() => running.restart());
    await running.save('ui/index.js', replacing('two', 'three'));
    await shows(running.tab, 'three');
    await assertSound(running.tab);
  });
});

describe('a dev server that is told to send nothing', () => {
  for (const [runtime, config, setting] of [
    [vite, { server: { hmr: false } }, 'server.hmr: false'],
    [webpack, { devServer: { hot: false, liveReload: false } }, 'hot: false with liveReload: false'],
  ]) {
    it(`is named by ${setting}`, async (t) => {
      const running = await open(t, runtime, VIEW, { config });
      assert.equal((await running.save('view.js')).outcome, 'ignored');
      assert.ok((await problem(running.tab, 'update-ignored', 'error')).message.includes(setting));
    });
  }

  it('is one that adds no client', async (t) => {
    const { server } = await RunningApp.serve(t, webpack, VIEW, { config: { devServer: { client: false } } });
    const tab = await AppPage.open(t, open.browser(), server.url);
    await problem(tab, 'no-dev-client');
    assert.equal((await tab.call('predict', '/view.js')).outcome, 'ignored');
  });
});

describe('a proxy that refuses the socket', () => {
  for (const runtime of [vite, webpack, ownRuntime]) {
    it(`is named with its address on ${runtime.kind}`, async (t) => {
      const config =
        runtime === webpack ? { devServer: { client: { webSocketURL: 'auto://0.0.0.0:0/ws' } } } : undefined;
      const { server } = await RunningApp.serve(t, runtime, VIEW, { config });
      const proxy = await startProxy(t, server.url, { passesSockets: false });
      // Vite's client falls back to the server's own port, which a container does not publish.
      const prepare = (page) =>
        page.evaluateOnNewDocument((direct) => {
          window.WebSocket = new Proxy(WebSocket, {
            construct: (target, [url, protocol]) =>
              new target(String(url).replace(direct, location.port), protocol),
          });
        }, new URL(server.url).port);
      const tab = await AppPage.open(t, open.browser(), proxy.url, { prepare });
      const { message, fix } = await problem(tab, 'socket-refused', 'error');
      assert.ok(
        message.includes(`ws://${new URL(proxy.url).host}/`) && message.includes('while HTTP works'),
        message,
      );
      assert.match(fix, { vite: /server\.hmr/, webpack: /webSocketURL/, hotscope: /upgrades/ }[runtime.kind]);
      assert.equal((await tab.call('predict', '/view.js')).outcome, 'ignored');

      proxy.passesSockets = true;
      await tab.page.reload();
      await tab.until(async () => (await __HOTSCOPE__.snapshot()).runtimes[0].info.server === 'connected');
      await assertSound(tab);
    });
  }
});

describe('two entries in one page', () => {
  for (const runtime of [webpack, rspack]) {
    it(`share an update global on ${runtime.kind}, until they share a runtime`, async (t) => {
      const page = (...names) =>
        `<body>${names.map((name) => `<script src="/${name}.js"></script>`).join('')}`;
      const files = {
        ...VIEW,
        'second.js': '',
        'public/both.html': page('main', 'second'),
        'public/one.html': page('runtime', 'main', 'second'),
      };
      const config = {
        entry: { main: './main.js', second: './second.js' },
        output: { publicPath: '/', uniqueName: 'app' },
      };
      const broken = await RunningApp.serve(t, runtime, files, { config });
      const tab = await AppPage.open(t, open.browser(), `${broken.server.url}both.html`);
      const found = await problem(tab, 'shared-update-global', 'error');
      assert.match(found.message, /HotUpdateapp/);
      assert.match((await tab.call('predict', '/view.js')).warnings.join(), /cannot load the update/);

      const running = await RunningApp.serve(t, runtime, files, {
        config: { ...config, ...configOf(found) },
      });
      running.server.url += 'one.html';
      running.tab = await running.openTab(open.browser());
      assert.equal((await running.save('view.js', toTwo)).outcome, 'hot');
      await assertSound(running.tab);
    });
  }
});

describe('a client that never reloads', () => {
  it('is webpack-hot-middleware with its defaults', async (t) => {
    const running = await open(t, hotMiddleware, UNACCEPTED);
    const { tab } = running;
    const predicted = await tab.call('predict', '/view.js');
    const update = await running.save('view.js', toTwo);
    assert.deepEqual(
      [predicted.outcome, update.outcome, update.blockedBy],
      ['ignored', 'ignored', [['/view.js', '/main.js']]],
    );
    const client = codeOf(await problem(tab, 'update-ignored', 'error')).slice(1, -1);
    await running.reloadBy(() => tab.call('reload'));
    await mended(tab, 'update-ignored');

    const reloading = await open(t, hotMiddleware, UNACCEPTED, { client });
    assert.equal((await reloading.tab.call('predict', '/view.js')).outcome, 'reload');
    assert.deepEqual((await reloading.save('view.js', toTwo)).outcome, 'reload');
    await shows(reloading.tab, 'two');
    await assertSound(reloading.tab);
  });
});

describe('a save that the page has no use for', () => {
  it('leaves one record on Vite, and no problem', async (t) => {
    const takesIt = {
      name: 'data',
      handleHotUpdate: ({ file }) => (file.endsWith('view.js') ? [] : undefined),
    };
    const running = await open(t, vite, { ...VIEW, 'notes.txt': '' }, { config: { plugins: [takesIt] } });
    await running.save('notes.txt');
    assert.match(
      (await running.save('notes.txt')).reason,
      /No module of this page is built from \/notes\.txt/,
    );
    assert.match((await running.save('view.js')).reason, /A plugin took \/view\.js out/);
    assert.deepEqual(
      (await running.updates()).map(({ outcome }) => outcome),
      ['ignored', 'ignored'],
    );
    await assertSound(running.tab);
  });

  it('is one that compiles to the same code on webpack', async (t) => {
    const running = await open(t, webpack, VIEW);
    const { outcome, changed } = await running.save('view.js', (text) => text);
    assert.deepEqual([outcome, changed], ['ignored', ['/view.js']]);
    await assertSound(running.tab);
  });
});
