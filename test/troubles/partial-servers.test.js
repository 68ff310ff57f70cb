import assert from 'node:assert/strict';
import { createServer } from 'node:http';
import { describe, it } from 'node:test';
import { promisify } from 'node:util';
import { rspack } from '@rspack/core';
import webpack from 'webpack';
import { listenOnLoopback } from '../../bundler/http/listen.ts';
import { HotscopePlugin } from '../../tools/plugins/webpack.ts';
import { AppPage, useBrowser } from '../support/app-page.js';
import { TempApp } from '../support/temp-app.js';

const browser = useBrowser();

const PAGES = {
  'is inlined in its page': (bundle) => `<script>${bundle}</script>`,
  'is all that its server has of the output': () => '<script src="/main.js"></script>',
};

for (const [kind, compile] of Object.entries({ webpack, rspack })) {
  describe(`a development bundle of ${kind} with the plugin and no dev server`, () => {
    for (const [name, pageFor] of Object.entries(PAGES)) {
      it(`runs, is listed, and has no failed request where it ${name}`, async (t) => {
        const app = new TempApp(t, { 'main.js': `import './view.js';`, 'view.js': 'window.hasRun = true;' });
        await promisify(compile)({
          mode: 'development',
          devtool: false,
          context: app.root,
          entry: './main.js',
          output: { path: app.path('dist') },
          plugins: [new HotscopePlugin()],
        });
        const bundle = app.read('dist/main.js');
        const served = { '/': `<link rel="icon" href="data:,">${pageFor(bundle)}`, '/main.js': bundle };
        const missed = [];
        const server = createServer(({ url }, response) => {
          if (!(url in served)) missed.push(url);
          const type = url === '/' ? 'text/html' : 'text/javascript';
          response.writeHead(url in served ? 200 : 404, { 'Content-Type': type }).end(served[url]);
        });
        t.after(() => server.close().closeAllConnections());

        const tab = await AppPage.open(t, browser(), await listenOnLoopback(server, 0));
        const { modules } = await tab.runtime(kind);
        assert.deepEqual(modules.map(({ id }) => id).sort(), ['/main.js', '/view.js']);
        assert.deepEqual([await tab.evaluate('window.hasRun'), tab.errors, missed], [true, [], []]);
      });
    }
  });
}

describe('a hot runtime of another release', () => {
  it('is named', async (t) => {
    const page = '<script>window.webpackHotUpdate = () => {};</script>';
    const server = createServer((_, response) => response.setHeader('Content-Type', 'text/html').end(page));
    t.after(() => server.close().closeAllConnections());
    const tab = await AppPage.open(t, browser(), await listenOnLoopback(server, 0));
    assert.match((await tab.runtime('webpack')).info.unavailable.modules, /not understood/);
  });
});
