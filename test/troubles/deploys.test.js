import assert from 'node:assert/strict';
import { readdirSync, rmSync } from 'node:fs';
import { describe, it } from 'node:test';
import { promisify } from 'node:util';
import sirv from 'sirv';
import { AppPage } from '../support/app-page.js';
import { listen } from '../support/http.js';
import { TempApp } from '../support/temp-app.js';
import { mended, problem, useApps } from './support/troubles.js';

const { browser } = useApps();

const FILES = {
  'main.js': `window.load = (name) => (name === 'a' ? import('./a.js') : import('./b.js')).then(() => 'loaded', () => 'failed');`,
  'a.js': `import { shared } from './shared.js'; document.title = shared + ' one';`,
  'b.js': `import { shared } from './shared.js'; document.title = shared;`,
  'shared.js': `export const shared = location.host;`,
};

const BUILDS = {
  async Vite(app) {
    await (await import('vite')).build({ root: app.root, configFile: false, logLevel: 'silent' });
  },
  // Its entry keeps its name from one deploy to the next.
  async webpack(app) {
    const output = {
      path: app.path('dist'),
      chunkFilename: '[contenthash].js',
      publicPath: '/',
      clean: true,
    };
    await promisify((await import('webpack')).default)({
      mode: 'production',
      context: app.root,
      entry: './main.js',
      output,
    });
    app.write({ 'dist/index.html': '<link rel="icon" href="data:,"><script defer src="/main.js"></script>' });
  },
};

async function deploy(t, build, options) {
  const app = new TempApp(t, FILES);
  await build(app);
  const url = await listen(t, sirv(app.path('dist'), { dev: true, etag: true, ...options }));
  return { app, tab: await AppPage.open(t, browser(), url) };
}

describe('a lazy import in production', () => {
  for (const [name, build] of Object.entries(BUILDS)) {
    it(`fails after a deploy of ${name}, with its address, its status and the page's age`, async (t) => {
      const { app, tab } = await deploy(t, build);
      const before = await tab.runtime();
      assert.deepEqual([before.kind, before.problems], ['native', []]);
      app.replace('a.js', 'one', 'two');
      await build(app);
      assert.equal(await tab.evaluate(`load('a')`), 'failed');
      const { message, fix } = await problem(tab, 'import-failed', 'error');
      assert.match(
        message,
        /^The lazily loaded http:\S+\.js got status 404\. This page is from an older deploy\.$/,
      );
      assert.match(fix, /^Reload the page/);
      const natives = await tab.evaluate(() =>
        [fetch, setTimeout, console.error].map((each) => Function.prototype.toString.call(each)),
      );
      assert.deepEqual(
        natives,
        ['fetch', 'setTimeout', 'error'].map((each) => `function ${each}() { [native code] }`),
      );

      await tab.page.reload();
      assert.equal(await tab.evaluate(`load('a')`), 'loaded');
      await mended(tab, 'import-failed');
    });
  }

  it('fails where the server answers with the page in place of the chunk', async (t) => {
    const { app, tab } = await deploy(t, BUILDS.Vite, { single: true, ignores: false });
    app.replace('a.js', 'one', 'two');
    await BUILDS.Vite(app);
    await tab.evaluate(`load('a')`);
    assert.match(
      (await problem(tab, 'import-failed')).message,
      /status 200 with an HTML page in place of code\. This page is from an older/,
    );
  });

  it("fails on another origin's server, whose status the browser hides", async (t) => {
    const cdn = await listen(t, (request, response) =>
      response.writeHead(request.url === '/good.js' ? 200 : 404).end(),
    );
    const page = `<link rel="icon" href="data:,"><script>self.webpackChunkapp = [];</script>`;
    const tab = await AppPage.open(
      t,
      browser(),
      await listen(t, (_, response) => response.setHeader('Content-Type', 'text/html').end(page)),
    );
    for (const src of [`${cdn}good.js`, `${cdn}gone.js`])
      await tab.evaluate(
        (address) =>
          new Promise((done) =>
            document.head.append(
              Object.assign(document.createElement('script'), {
                src: address,
                onload: () => done(),
                onerror: () => done(),
              }),
            ),
          ),
        src,
      );
    assert.match((await problem(tab, 'import-failed')).message, /gone\.js failed, with no status/);
    assert.equal((await tab.runtime()).problems.length, 1);
  });

  it('names the file that really failed, and claims no deploy where there was none', async (t) => {
    const { app, tab } = await deploy(t, BUILDS.Vite);
    const shared = readdirSync(app.path('dist/assets')).find((file) => file.startsWith('shared'));
    rmSync(app.path(`dist/assets/${shared}`));
    // Past the end of the browser's own list.
    await tab.evaluate(() =>
      Promise.all(Array.from({ length: 260 }, (_, index) => fetch(`/?${index}`).then((each) => each.text()))),
    );
    await tab.evaluate(`load('b')`);
    const { message, evidence } = await problem(tab, 'import-failed');
    assert.ok(message.endsWith(`/assets/${shared} got status 404.`), message);
    assert.match(evidence.at(-1), /nothing shows a newer deploy/);
  });
});
