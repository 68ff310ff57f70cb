import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { describe, it } from 'node:test';
import { rspack as rspackCore } from '@rspack/core';
import webpackCore from 'webpack';
import { listenOnLoopback } from '../../bundler/http/listen.ts';
import { freePort } from '../../common/node/free-port.ts';
import { connected, RunningApp } from '../e2e/bundlers/support/running-app.js';
import { rspack, vite, webpack, withoutPlugin } from '../e2e/bundlers/support/servers.js';
import { ask } from '../support/agent-command.js';
import { AppPage } from '../support/app-page.js';
import { useEditor } from '../support/editor.js';
import { INDEX_HTML } from '../support/temp-app.js';
import { eventually } from '../support/until.js';
import { PACKAGES } from './support/packages.js';
import { useApps, viteWith } from './support/troubles.js';

// Hotscope reads code and source maps as the page. None of that may show as an error of the app's.

const open = useApps();

const TICKER = `// The line of the leak is told from a source map.\n\nsetInterval(() => {}, 1000);\nHOT.accept();`;
/** A library that was built with webpack, and copied without its map. */
const LIBRARY = `const __webpack_require__ = {
"./index.js": () => (window.later = (work) => work()) };
__webpack_require__['./index.js']();
//# sourceMappingURL=library.js.map`;

/** Opens the app, and keeps the console's errors and warnings and the failed requests in `complaints`. */
async function openWatched(t, runtime, files, options = {}) {
  const [complaints, requested] = [[], []];
  const prepare = (page) => {
    page.on('console', (message) => /error|warn/.test(message.type()) && complaints.push(message.text()));
    page.on('request', (request) => requested.push(request.url()));
    page.on('response', (response) => response.status() >= 400 && complaints.push(response.url()));
  };
  const running = await RunningApp.serve(t, withoutPlugin(runtime), files, options);
  const url = (await options.pageUrl?.(running.server.url)) ?? running.server.url;
  running.tab = await AppPage.open(t, open.browser(), url, { prepare });
  return Object.assign(running, { complaints, requested });
}

async function leakAfterSave(running) {
  await eventually(async () => assert.ok(await running.tab.module('/main.js')));
  await running.save('main.js');
  const [{ location }] = await running.leaks();
  return `${location.file}:${location.line}`;
}

async function serveText(t, answer) {
  const server = createServer(({ url }, response) => {
    const [type, text] = answer(url);
    response.setHeader('Content-Type', type).end(text);
  });
  t.after(() => server.close().closeAllConnections());
  return listenOnLoopback(server, 0);
}

const withScript = (address) => ({
  'index.html': INDEX_HTML.replace('</script>', `</script><script src="${address}"></script>`),
  'main.js': `HOT.accept();\nwindow.later?.(() => setInterval(() => {}, 1000));`,
});

const SETUPS = {
  Vite: { runtime: vite, config: (headers) => ({ server: { headers } }) },
  webpack: {
    runtime: webpack,
    config: (headers, devtool = 'source-map') => ({ devtool, devServer: { headers } }),
  },
  Rspack: {
    runtime: rspack,
    config: (headers, devtool = 'source-map') => ({ devtool, devServer: { headers } }),
  },
};

for (const [name, { runtime, config }] of Object.entries(SETUPS)) {
  describe(`the requests of Hotscope on ${name}`, () => {
    it("read an inline source map under connect-src 'self'", async (t) => {
      const headers = { 'Content-Security-Policy': "connect-src 'self' ws:" };
      const running = await openWatched(
        t,
        runtime,
        { 'main.js': TICKER },
        { config: config(headers, 'inline-source-map') },
      );
      assert.deepEqual([await leakAfterSave(running), running.complaints], ['/main.js:3', []]);
    });

    it('end with the first one that a policy reports', async (t) => {
      const headers = { 'Content-Security-Policy-Report-Only': 'connect-src ws:' };
      const files = { 'main.js': `import './a.js'; import './b.js';`, 'a.js': '', 'b.js': '' };
      const prepare = `window.reported = []; addEventListener('securitypolicyviolation', (event) => reported.push(event.blockedURI));`;
      const running = await RunningApp.serve(t, withoutPlugin(runtime), files, { config: config(headers) });
      const tab = await running.openTab(open.browser(), {
        plugin: false,
        prepare: (page) => page.evaluateOnNewDocument(prepare),
      });
      await eventually(async () =>
        assert.match(JSON.stringify((await tab.runtime()).info.notices), /Content Security Policy/),
      );
      assert.equal(await tab.evaluate('new Set(reported).size'), 1);
    });

    it('leave alone a copied library that names a missing map', async (t) => {
      const files = { ...withScript('/library.js'), 'public/library.js': LIBRARY };
      const running = await openWatched(t, runtime, files, { config: config({}) });
      await running.save('main.js');
      assert.deepEqual([await leakAfterSave(running), running.complaints], ['/main.js:2', []]);
      assert.deepEqual(
        running.requested.filter((url) => url.endsWith('library.js.map')),
        [],
      );
    });

    it('leave alone a script of another origin', async (t) => {
      const other = await serveText(t, () => ['text/javascript', LIBRARY]);
      const running = await openWatched(t, runtime, withScript(`${other}library.js`), { config: config({}) });
      await running.save('main.js');
      assert.deepEqual([await leakAfterSave(running), running.complaints], ['/main.js:2', []]);
    });
  });
}

const FEDERATION_PLUGINS = [
  [webpack, webpackCore.container.ModuleFederationPlugin],
  [rspack, rspackCore.container.ModuleFederationPluginV1],
];

for (const [runtime, Federation] of FEDERATION_PLUGINS) {
  describe(`a chunk of ${runtime.kind} that holds only a remote module`, () => {
    // The runtime tells such chunks from the others in another way for each of these counts.
    for (const [remotes, locals] of [
      [1, 0],
      [2, 1],
      [1, 2],
      [2, 2],
    ]) {
      it(`is neither asked for nor listed, with ${remotes} of them and ${locals} others`, async (t) => {
        const files = ['a.js', 'b.js'].slice(0, locals);
        const imports = [
          ...['cart/Cart', 'cart/Total'].slice(0, remotes),
          ...files.map((file) => `./${file}`),
        ];
        const main = `Promise.all([${imports.map((name) => `import('${name}')`)}]).then(() => (document.title = 'Done'));`;
        const cart = 'promise Promise.resolve({ init() {}, get: async () => () => ({}) })';
        const { tab, complaints } = await openWatched(
          t,
          runtime,
          { 'main.js': main, 'a.js': '', 'b.js': '' },
          {
            config: { devtool: 'source-map', plugins: [new Federation({ name: 'host', remotes: { cart } })] },
          },
        );
        await tab.until(() => document.title === 'Done');
        const { dynamic } = await tab.runtime();
        assert.deepEqual([dynamic.map(({ id }) => id.slice(1)).sort(), complaints], [files, []]);
      });
    }
  });
}

describe('the requests of Hotscope', () => {
  it('pass Mock Service Worker, which refuses all that it has no handler for', async (t) => {
    const running = await openWatched(
      t,
      viteWith(['msw'], () => [
        {
          name: 'greeting',
          resolveId: (id) => (id === 'virtual:greeting' ? '\0greeting' : undefined),
          load: (id) => (id === '\0greeting' ? `export default 'Hello';` : undefined),
        },
      ]),
      {
        'public/mockServiceWorker.js': readFileSync(
          join(PACKAGES, 'node_modules/msw/lib/mockServiceWorker.js'),
          'utf8',
        ),
        'main.js': `import { setupWorker } from 'msw/browser'; import greeting from 'virtual:greeting';
        await setupWorker().start({ onUnhandledRequest: 'error', quiet: true });
        document.title = greeting;`,
      },
    );
    await running.tab.until(() => document.title === 'Hello');
    await eventually(async () => assert.equal((await running.tab.module('/@id/greeting')).runs, 1));
    assert.deepEqual(running.complaints, []);
  });
});

describe('Open in editor, in a page that a backend serves', () => {
  async function askBehindBackend(t, runtime, config, scriptsAt) {
    const running = await openWatched(
      t,
      runtime,
      { 'main.js': TICKER },
      {
        config,
        port: await freePort(),
        pageUrl: (server) => serveText(t, () => ['text/html', scriptsAt(server)]),
      },
    );
    const opened = useEditor(t, running.app);
    await connected(running.tab);
    const answer = await ask(running.tab, { type: 'open-in-editor', module: '/main.js', line: 3, column: 1 });
    return { ...running, opened, answer };
  }

  for (const runtime of [webpack, rspack]) {
    it(`says that the dev server of ${runtime.kind} would refuse, and does not ask it`, async (t) => {
      const { answer, requested, complaints, tab, server } = await askBehindBackend(
        t,
        runtime,
        { devServer: { allowedHosts: 'all', headers: { 'Access-Control-Allow-Origin': '*' } } },
        (url) => `<script src="${url}bundle.js" crossorigin></script>`,
      );
      assert.match(JSON.stringify(answer), /only for pages of its own origin.*main\.js:3/);
      assert.deepEqual([requested.filter((url) => url.includes('editor')), complaints], [[], []]);

      const route = `${server.url}${runtime.kind}-dev-server/open-editor`;
      await tab.evaluate((url) => fetch(url, { mode: 'no-cors' }).then(() => {}), route);
      await eventually(() => assert.ok(complaints.includes(route), 'The server refuses no longer'));
    });
  }

  it('reaches the editor through Vite, and says that the answer is hidden', async (t) => {
    // Vite looks for the file in the folder that it was started in.
    const startedIn = process.cwd();
    t.after(() => process.chdir(startedIn));
    const serve = (app, options) => (process.chdir(app.root), vite.serve(app, options));
    const { answer, opened, complaints } = await askBehindBackend(t, { ...vite, serve }, {}, (url) =>
      ['@vite/client', 'main.js']
        .map((path) => `<script type="module" src="${url}${path}"></script>`)
        .join(''),
    );
    assert.deepEqual([answer.result, complaints], [{ isConfirmed: false }, []]);
    await eventually(() => assert.match(opened().join(), /main\.js 3 1$/));
  });
});
