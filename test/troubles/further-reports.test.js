import assert from 'node:assert/strict';
import { join } from 'node:path';
import { describe, it } from 'node:test';
import { HotscopePlugin } from '../../tools/plugins/webpack.ts';
import { rspack, vite, webpack } from '../e2e/bundlers/support/servers.js';
import { importPackage, PACKAGES } from './support/packages.js';
import {
  assertSound,
  click,
  codeOf,
  mended,
  pageFor,
  problem,
  reactApp,
  replacing,
  shows,
  useApps,
  viteSvelte,
  viteVue,
} from './support/troubles.js';

// Troubles that people have reported in public, each rebuilt in a few files.

const open = useApps();
const toTwo = replacing('one', 'two');
const colourIs = (tab, colour) =>
  tab.until((wanted) => getComputedStyle(document.body).color === wanted, colour);
const [RED, BLUE] = ['rgb(255, 0, 0)', 'rgb(0, 0, 255)'];

describe('a save that does nothing', () => {
  it('is of a stylesheet in public/ (vitejs/vite#2132)', async (t) => {
    const page = pageFor('main.js', '<link rel="stylesheet" href="/site.css">');
    const running = await open(t, vite, {
      'index.html': page,
      'main.js': '',
      'public/site.css': 'body { color: red }',
    });
    assert.equal((await running.save('public/site.css', replacing('red', 'blue'))).outcome, 'ignored');
    assert.match(
      (await problem(running.tab, 'update-ignored', 'error')).message,
      /loaded \/site\.css as a plain file/,
    );

    const imported = await open(t, vite, {
      'main.js': `import './site.css';`,
      'site.css': 'body { color: red }',
    });
    await imported.save('site.css', replacing('red', 'blue'));
    await colourIs(imported.tab, BLUE);
    await assertSound(imported.tab);
  });

  for (const runtime of [webpack, rspack]) {
    it(`is of a worker's file, on ${runtime.kind} (webpack/webpack#14722)`, async (t) => {
      const running = await open(t, runtime, {
        'main.js': `import './shared.js'; new Worker(new URL('./job.js', import.meta.url)).onmessage = ({ data }) => (document.body.textContent = data);`,
        'job.js': `import './shared.js'; postMessage('one');`,
        'shared.js': `HOT?.accept();`,
      });
      await shows(running.tab, 'one');
      assert.match((await running.save('job.js', toTwo)).reason, /^\/job\.js runs in the worker/);
      await problem(running.tab, 'update-ignored', 'error');
      assert.equal((await running.save('shared.js')).outcome, 'hot');
      assert.match((await problem(running.tab, 'stale-file', 'error')).message, /keeps the old \/shared\.js/);
    });
  }
});

describe('a reload', () => {
  it('is for a component with a lower-case name (expo/expo#30105)', async (t) => {
    const running = await open(
      t,
      rspack,
      reactApp({ 'App.jsx': `export default function home() { return <p>one</p>; }` }),
      { react: true },
    );
    assert.match((await running.save('App.jsx')).reason, /name does not start with a capital/);
    assert.match(
      (await problem(running.tab, 'fast-refresh-refused', 'warning')).fix,
      /^Give the component a name/,
    );
    await running.save('App.jsx', replacing('home', 'Home'));
    assert.equal((await running.save('App.jsx', toTwo)).outcome, 'hot');
    await assertSound(running.tab);
  });

  it('is for a failure inside a cycle, until that is cut', async (t) => {
    const running = await open(
      t,
      vite,
      reactApp({
        'main.jsx': `import { createRoot } from 'react-dom/client'; import { routes } from './routes.jsx';
        createRoot(document.getElementById('root')).render(routes[0]);`,
        'routes.jsx': `import { Home } from './Home.jsx'; export const routes = [<Home />];`,
        'Home.jsx': `import { routes } from './routes.jsx';\nexport const Home = () => <p>one of {routes.length}</p>;`,
      }),
      { react: true },
    );
    await shows(running.tab, 'one of 1');
    await running.save('Home.jsx');
    const { message, fix } = await problem(running.tab, 'reload-in-cycle', 'warning');
    assert.match(message, /\/Home\.jsx → \/routes\.jsx → \/Home\.jsx.*before initialization/);
    assert.match(fix, /^Cut the import of \/routes\.jsx in \/Home\.jsx/);
    await running.save('Home.jsx', () => `export const Home = () => <p>one</p>;`);
    assert.equal((await running.save('Home.jsx', replacing('>one', '>two'))).outcome, 'hot');
    await shows(running.tab, 'two');
    await assertSound(running.tab);
  });

  it('is for a module in a static folder', async (t) => {
    const watchesRoot = {
      ...webpack,
      serve: (app) =>
        webpack.serve(app, {
          config: {
            devServer: {
              static: [app.path('public'), { directory: app.root, watch: { ignored: /node_modules/ } }],
            },
          },
        }),
    };
    const running = await open(t, watchesRoot, {
      'main.js': `import './view.js';`,
      'view.js': 'HOT.accept();',
    });
    await running.reloadBy(async () => running.app.touch('view.js'));
    const { module, fix } = await problem(running.tab, 'reload-from-server', 'warning');
    assert.deepEqual([module, /Narrow devServer\.static/.test(fix)], ['/view.js', true]);
  });

  it('is for an accept() that Vite has not seen', async (t) => {
    const running = await open(t, vite, {
      'main.js': `import './view.js';`,
      'view.js': 'const hot = HOT; hot.accept();',
    });
    await running.save('view.js');
    assert.match(
      (await problem(running.tab, 'not-accepted')).evidence.join(),
      /Vite's server has not seen that/,
    );
  });
});

describe('a hot update', () => {
  it('leaves a stylesheet with a hash in its name as it was (web-infra-dev/rspack#6869)', async (t) => {
    const { CssExtractRspackPlugin } = (await import('@rspack/core')).rspack;
    const files = {
      'main.js': `import('./page.js');`,
      'page.js': `import './page.css';`,
      'page.css': 'body { color: red }',
    };
    const saveWith = async (chunkFilename) => {
      const use = [CssExtractRspackPlugin.loader, join(PACKAGES, 'node_modules/css-loader/dist/cjs.js')];
      const plugins = [new CssExtractRspackPlugin({ chunkFilename }), new HotscopePlugin()];
      const running = await open(t, rspack, files, {
        config: { plugins, module: { rules: [{ test: /\.css$/, type: 'javascript/auto', use }] } },
      });
      await colourIs(running.tab, RED);
      assert.equal((await running.save('page.css', replacing('red', 'blue'))).outcome, 'hot');
      return running.tab;
    };
    const stale = await saveWith('[name].[contenthash].css');
    assert.match((await problem(stale, 'stale-file', 'error')).fix, /leave \[contenthash\] out/);
    await colourIs(stale, RED);
    const sound = await saveWith('[name].css');
    await colourIs(sound, BLUE);
    await assertSound(sound);
  });

  it("resets the state that a child imports from its parent's file (sveltejs/svelte#14398)", async (t) => {
    const running = await open(t, viteSvelte, {
      'index.html': pageFor('main.js'),
      'main.js': `import { mount } from 'svelte'; import App from './App.svelte'; mount(App, { target: document.getElementById('root') });`,
      'App.svelte': `<script module>export const user = $state({ id: 0 });</script>
        <script>import Badge from './Badge.svelte';</script><button onclick={() => user.id++}>in</button><Badge />`,
      'Badge.svelte': `<script>import { user } from './App.svelte';</script><p>one {user.id}</p>`,
    });
    await click(running.tab);
    await shows(running.tab, 'one 1');
    await running.save('Badge.svelte', toTwo);
    await shows(running.tab, 'two 0');
    const { message, fix } = await problem(running.tab, 'store-created-again');
    assert.match(
      `${message} ${fix}`,
      /^“user” was made again when \/App\.svelte re-ran.* Move user into a file/,
    );
  });

  it("keeps a Pinia store's state, and not its new initial value (vuejs/pinia#898)", async (t) => {
    const running = await open(t, viteVue, {
      'index.html': pageFor('main.js'),
      'main.js': `import { createApp } from 'vue'; import { createPinia } from 'pinia'; import App from './App.vue'; createApp(App).use(createPinia()).mount('#root');`,
      'App.vue': `<script setup>import { useUser } from './user.js'; const user = useUser();</script><template>{{ user.name }}</template>`,
      'user.js': `import { acceptHMRUpdate, defineStore } from 'pinia';
        export const useUser = defineStore('user', { state: () => ({ name: 'one' }) });
        HOT.accept(acceptHMRUpdate(useUser, HOT));`,
    });
    await shows(running.tab, 'one');
    await running.save('user.js', toTwo);
    assert.equal((await problem(running.tab, 'state-kept', 'info')).module, '/user.js');
  });

  it('tells once of a store that a barrel passes on', async (t) => {
    const running = await open(t, vite, {
      'main.js': `import { cart } from './index.js'; window.cart = cart; HOT.accept();`,
      'index.js': `export * from './cart.js';`,
      'cart.js': `export const cart = { subscribe() {}, getState() {} };`,
    });
    await running.save('cart.js');
    await problem(running.tab, 'store-created-again', 'info');
    assert.deepEqual(
      (await running.tab.runtime()).problems.map(({ module }) => module),
      ['/cart.js'],
    );
  });

  it('makes a second router through an import that points back, until that is cut', async (t) => {
    const running = await open(t, vite, {
      'main.js': `import { router } from './router.js'; router.visits++;`,
      'router.js': `import './page.js'; export const router = { visits: 0 };`,
      'page.js': `import './go.js'; HOT.accept();`,
      'go.js': `import { router } from './router.js';\nwindow.go = () => router;`,
    });
    await running.save('go.js');
    const { fix } = await problem(running.tab, 'stale-exports', 'error');
    assert.match(fix, /^Cut the import of \/router\.js in \/go\.js:/);
    assert.equal((await running.tab.runtime()).problems.length, 1);
    await running.save('go.js', () => 'window.go = (router) => router;');
    await running.reloadBy(() => running.tab.call('reload'));
    assert.equal((await running.save('go.js')).outcome, 'hot');
    await assertSound(running.tab);
  });

  it('names the partial that was saved before the stylesheet that it is in', async (t) => {
    const running = await open(t, vite, {
      'main.js': `import './app.css';`,
      'app.css': `@import './part.css';`,
      'part.css': 'body { color: red }',
    });
    assert.deepEqual((await running.save('part.css', replacing('red', 'blue'))).changed, [
      '/part.css',
      '/app.css',
    ]);
  });
});

describe('a stylesheet that is built from all sources, as with Tailwind 3', () => {
  const files = {
    'main.js': `import './app.css'; import './card.js';`,
    'card.js': 'HOT.accept();',
    'card.test.js': '',
    'app.css': 'body { color: red }',
  };
  const reading = (createServer) => ({
    ...vite,
    serve(app) {
      const plugin = {
        postcssPlugin: 'content',
        Once(_, { result }) {
          for (const name of ['main.js', 'card.js', 'card.test.js'])
            result.messages.push({ type: 'dependency', file: app.path(name) });
        },
      };
      return vite.serve(app, { createServer, config: { css: { postcss: { plugins: [plugin] } } } });
    },
  });

  for (const [release, name, ofUnloaded] of [
    [6, 'vite-6', 'reload'],
    [8, 'vite', 'hot'],
  ]) {
    it(`imports none of them, on Vite ${release}`, async (t) => {
      const running = await open(t, reading((await importPackage(name)).createServer), files);
      assert.deepEqual(Object.keys(await running.appModules()).sort(), ['/app.css', '/card.js', '/main.js']);
      for (const [file, outcome] of [
        ['card.js', 'hot'],
        ['main.js', 'reload'],
      ]) {
        assert.equal((await running.tab.call('predict', `/${file}`)).outcome, outcome);
        assert.equal((await running.save(file)).outcome, outcome);
      }
      const { outcome, changed } = await running.save('card.test.js');
      assert.deepEqual([outcome, changed[0]], [ofUnloaded, '/card.test.js']);
      if (outcome === 'reload')
        assert.match(
          (await problem(running.tab, 'reload-from-server')).message,
          /\/app\.css is built from it/,
        );
      await assertSound(running.tab);
    });
  }
});

describe('a module that starts when the page has loaded', () => {
  const START = `function start() { document.title = 'one'; }\ndocument.addEventListener('DOMContentLoaded', start);\n`;
  const titleIs = (tab, title) => tab.until((wanted) => document.title === wanted, title);

  for (const runtime of [vite, webpack, rspack]) {
    it(`gets no accept() until it starts at once, on ${runtime.kind}`, async (t) => {
      const running = await open(t, runtime, { 'main.js': START });
      await titleIs(running.tab, 'one');
      assert.match(
        JSON.stringify((await running.tab.module('/main.js')).registrations),
        /waits for DOMContentLoaded/,
      );
      assert.deepEqual((await running.save('main.js')).suggestions, []);
      for (const advice of [/call it at once/, /^Accept updates/]) {
        const found = await problem(running.tab, 'not-accepted');
        assert.match(found.fix, advice);
        await running.save('main.js', (text) => `${text}\n${codeOf(found)}`);
      }
      assert.equal((await running.save('main.js', toTwo)).outcome, 'hot');
      await titleIs(running.tab, 'two');
      await assertSound(running.tab);
    });

    it(`does not start again when it accepts, on ${runtime.kind}`, async (t) => {
      const running = await open(t, runtime, { 'main.js': `${START}HOT.accept();` });
      await titleIs(running.tab, 'one');
      assert.equal((await running.save('main.js', toTwo)).outcome, 'hot');
      const found = await problem(running.tab, 'load-event-missed', 'warning');
      assert.equal(await running.tab.evaluate('document.title'), 'one');
      await running.save('main.js', (text) => `${text}\n${codeOf(found)}`);
      await titleIs(running.tab, 'two');
      await mended(running.tab, 'load-event-missed');
    });
  }
});

describe('a React app without Fast Refresh', () => {
  const files = {
    'index.html': pageFor('main.js'),
    'main.js': `import { createElement } from 'react'; import { createRoot } from 'react-dom/client'; import App from './App.jsx';
      createRoot(document.getElementById('root')).render(createElement(App));`,
    'App.jsx': `import { createElement } from 'react'; export default function App() { return createElement('p', null, 'one'); }`,
  };

  it('is told to add the plugin, with which the same save is hot', async (t) => {
    const without = await open(t, webpack, files);
    await shows(without.tab, 'one');
    await without.save('App.jsx', toTwo);
    await shows(without.tab, 'two');
    assert.match(
      (await problem(without.tab, 'not-accepted')).fix,
      /Add @pmmmwh\/react-refresh-webpack-plugin/,
    );

    const withPlugin = await open(t, webpack, files, { react: true });
    await shows(withPlugin.tab, 'one');
    assert.equal((await withPlugin.save('App.jsx', toTwo)).outcome, 'hot');
    await shows(withPlugin.tab, 'two');
  });
});

describe('a lazy import', () => {
  for (const [report, call, fix] of [
    ['vitejs/vite#10460', `import(/* @vite-ignore */ 'views/' + name)`, /knows neither aliases nor packages/],
    ['vitejs/vite#4945', 'import(`./views/${name}.js`)', /import\.meta\.glob with \*\*/],
  ]) {
    it(`fails before any request (${report})`, async (t) => {
      const { tab } = await open(t, vite, {
        'main.js': `window.load = (name) => void ${call};`,
        'views/home.js': '',
        'views/admin/users.js': '',
      });
      await tab.evaluate(`load('admin/users')`);
      assert.match((await problem(tab, 'import-failed', 'error')).fix, fix);
    });
  }

  it('fails below a nested route, with a relative public path', async (t) => {
    const files = {
      'main.js': `window.load = () => (history.pushState(0, '', '/artists/new'), import('./artist.js').then(() => 'loaded', () => 'failed'));`,
      'artist.js': '',
    };
    const { tab } = await open(t, webpack, files, {
      config: { output: { publicPath: '', filename: 'bundle.js' } },
    });
    assert.equal(await tab.evaluate('load()'), 'failed');
    assert.match((await problem(tab, 'import-failed')).fix, /output\.publicPath/);
    const absolute = await open(t, webpack, files);
    assert.equal(await absolute.tab.evaluate('load()'), 'loaded');
    await assertSound(absolute.tab);
  });
});
