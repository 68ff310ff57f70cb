import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import sirv from 'sirv';
import { launchBrowser } from '../../tools/browser/launch.ts';
import { buildApp } from '../../bundler/build/build.ts';
import { createHandler } from '../../bundler/build/handler.ts';
import { AppPage, useBrowser } from '../support/app-page.js';
import { PAGE_FLAGS } from '../support/browser-flags.js';
import { runCli, startCli } from '../support/cli.js';
import { listen } from '../support/http.js';
import { LAZY_APP, load, watchRequests } from '../support/lazy-app.js';
import { TempApp } from '../support/temp-app.js';
import { until } from '../support/until.js';
import { answersIn, WORKERS_APP } from '../support/workers-app.js';

// A name that is not loopback's makes an origin insecure, although it leads to this computer.
const browser = useBrowser(() =>
  launchBrowser({ args: [...PAGE_FLAGS, '--host-resolver-rules=MAP plain.test 127.0.0.1'] }),
);

const HOSTS = {
  handler: (folder, base) => createHandler(folder, { base }),
  'static host': (folder, base) => (request, response) => {
    if (!request.url.startsWith(base)) return response.writeHead(404).end();
    request.url = request.url.slice(base.length - 1);
    const setHeaders = (sent, path) =>
      sent.setHeader(
        'Cache-Control',
        path.includes('@hotscope') ? 'max-age=31536000, immutable' : 'no-store',
      );
    sirv(folder, { dev: true, setHeaders })(request, response);
  },
};

/** A deployed app. `site.intercept` may answer in the host's place; `site.downloads` lists the requests for modules. */
async function deploy(
  t,
  { app = new TempApp(t, LAZY_APP), host = 'handler', base = '/', headers = {} } = {},
) {
  const site = {
    app,
    downloads: [],
    deploy: async () => (await buildApp(app.root)).output.writeTo(app.path('dist')),
  };
  await site.deploy();
  const handler = HOSTS[host](app.path('dist'), base);
  const origin = await listen(t, (request, response) => {
    for (const [name, value] of Object.entries(headers)) response.setHeader(name, value);
    const wantsModules = /@hotscope\/modules(\/\w+\.js)?$/.test(request.url);
    if (wantsModules) site.downloads.push(request.url);
    (wantsModules && site.intercept ? site.intercept : handler)(request, response);
  });
  site.url = origin + base.slice(1);
  site.open = (options) => AppPage.open(t, browser(), site.url, options);
  site.deployVersion = (version) => (
    app.write({ 'libs/c.js': `export default "c ${version}";` }),
    site.deploy()
  );
  return site;
}

/** Reloads once the cache has been written, which a snapshot waits for. */
async function revisit(tab) {
  await tab.runtime();
  await tab.page.reload();
}

describe('exact splitting', () => {
  it('downloads what is needed once, then nothing, then only what a deploy changed', async (t) => {
    const site = await deploy(t);
    const tab = await site.open();
    const requests = watchRequests(tab);
    const visit = async () => [
      await load(tab, '/libs/a.js', '/libs/c.js', '/libs/x:é 1.js'),
      await requests(),
    ];

    assert.deepEqual(await visit(), [
      ['a shared', 'c one', 'odd'],
      [['/libs/a.js', '/libs/c.js', '/libs/shared.js', '/libs/x:é 1.js']],
    ]);
    await revisit(tab);
    assert.deepEqual(await visit(), [['a shared', 'c one', 'odd'], []]);
    await site.deployVersion('two');
    await revisit(tab);
    assert.deepEqual(await visit(), [['a shared', 'c two', 'odd'], [['/libs/c.js']]]);
  });

  for (const host of Object.keys(HOSTS)) {
    it(`works from a ${host} under /myapp/, with a CSP that forbids eval`, async (t) => {
      const site = await deploy(t, {
        host,
        base: '/myapp/',
        headers: { 'Content-Security-Policy': "default-src 'self'" },
      });
      const tab = await site.open();
      assert.deepEqual(await load(tab, '/libs/a.js', '/libs/b.js'), ['a shared', 'b shared']);
      await revisit(tab);
      assert.deepEqual(await load(tab, '/libs/a.js'), ['a shared']);
      assert.equal(site.downloads.length, 3);
    });

    it(`refuses another version's code from a ${host}, on plain HTTP too, and caches no failure`, async (t) => {
      const site = await deploy(t, { host });
      const tab = await AppPage.open(t, browser(), site.url.replace('localhost', 'plain.test'));
      assert.equal(await tab.evaluate('crypto.subtle'), undefined);
      site.intercept = (_, response) =>
        response.setHeader('Cache-Control', 'max-age=31536000').end('["function(){window.ran=true}"]');
      assert.match(
        (await load(tab, '/libs/c.js'))[0],
        /Could not fetch \/libs\/c\.js: the server sent other code/,
      );
      assert.deepEqual([await tab.evaluate('window.ran'), (await tab.runtime()).cache], [undefined, []]);

      site.intercept = undefined;
      assert.deepEqual(await load(tab, '/libs/c.js'), ['c one']);
    });
  }

  for (const host of Object.keys(HOSTS)) {
    it(`fails only the changed one of a tick's imports, in a tab from before a deploy to a ${host}`, async (t) => {
      const site = await deploy(t, { host });
      const tab = await site.open();
      await site.deployVersion('two');
      const [changed, unchanged] = await load(tab, '/libs/c.js', '/libs/a.js');
      assert.match(changed, /^Could not fetch \/libs\/c\.js: the server no longer has/);
      assert.equal(unchanged, 'a shared');
    });
  }

  it('runs workers and WebAssembly, under a prefix', async (t) => {
    const site = await deploy(t, { app: new TempApp(t, WORKERS_APP), host: 'static host', base: '/myapp/' });
    assert.deepEqual(await (await site.open()).until('window.answers'), answersIn('production'));
  });

  it('runs the example at a deep route under a prefix, and at the bare prefix', async (t) => {
    const site = await deploy(t, { app: new TempApp(t).copy('examples'), base: '/myapp/' });
    for (const url of [`${site.url}books/7#stats`, `${site.url.slice(0, -1)}#stats`]) {
      const failed = [];
      const prepare = (page) =>
        page.on('response', (response) => response.ok() || failed.push(response.url()));
      const tab = await AppPage.open(t, browser(), url, { prepare });
      await tab.until(
        'document.querySelector("meter") && getComputedStyle(document.body).display === "flex"',
      );
      assert.deepEqual([failed, tab.errors], [[], []]);
    }
  });

  it('builds and serves a React app from the command line', async (t) => {
    const app = new TempApp(t).copy('test/fixtures/react-app');
    assert.equal((await runCli(['build', app.root, '--out', app.path('out')])).status, 0);
    const tab = await AppPage.open(t, browser(), (await startCli(t, ['serve', app.path('out')])).url);
    await tab.until(
      'document.querySelector("a").click() ?? document.querySelector("#report").textContent === "Total 6"',
    );
    assert.equal(
      await tab.evaluate('getComputedStyle(document.querySelector("h1")).color'),
      'rgb(0, 0, 255)',
    );
  });
});

describe('the cache', () => {
  const faults = {
    'open throws': () =>
      (IDBFactory.prototype.open = () => {
        throw new DOMException('Denied', 'SecurityError');
      }),
    'open fails': () =>
      (IDBFactory.prototype.open = () => {
        const request = {};
        setTimeout(() => request.onerror());
        return request;
      }),
    'open never answers': () => (IDBFactory.prototype.open = () => ({})),
  };
  for (const [fault, sabotage] of Object.entries(faults)) {
    it(`is done without when ${fault}`, async (t) => {
      const tab = await (await deploy(t)).open({ prepare: (page) => page.evaluateOnNewDocument(sabotage) });
      assert.deepEqual([await load(tab, '/libs/c.js'), tab.errors], [['c one'], []]);
    });
  }

  it('is done without when the quota is full, and used again after its connection was closed', async (t) => {
    const site = await deploy(t);
    const origin = new URL(site.url).origin;
    let session;
    const prepare = async (page) =>
      (session = await page.createCDPSession()).send('Storage.overrideQuotaForOrigin', {
        origin,
        quotaSize: 1,
      });
    const tab = await site.open({ prepare });
    assert.deepEqual(
      [await load(tab, '/libs/c.js'), (await tab.runtime()).cache, tab.errors],
      [['c one'], [], []],
    );

    await session.send('Storage.overrideQuotaForOrigin', { origin });
    await load(tab, '/libs/x:é 1.js');
    await session.send('Storage.clearDataForOrigin', { origin, storageTypes: 'indexeddb' });
    assert.deepEqual(await load(tab, '/libs/a.js'), ['a shared']);
    assert.equal((await tab.runtime()).cache.length, 2);
  });

  it('shows stale entries with their size, and prunes all but those of recent builds and open tabs', async (t) => {
    const site = await deploy(t);
    const first = await site.open();
    await load(first, '/libs/c.js');
    await revisit(first);
    const [{ hash: oldest }] = (await first.runtime()).cache;

    const tab = await AppPage.openIn(first.page.browserContext(), 'about:blank');
    for (const version of [2, 3, 4, 5, 6]) {
      await site.deployVersion(version);
      await tab.page.goto(site.url);
      await load(tab, '/libs/c.js');
      await tab.runtime();
    }
    const cache = await until(
      async () => (await tab.runtime()).cache.length === 4 && (await tab.runtime()).cache,
    );
    const stale = cache.filter(({ module }) => module === null);
    assert.deepEqual(
      [stale.length, stale.every(({ size }) => size > 0), stale.some(({ hash }) => hash === oldest)],
      [3, true, true],
    );
    assert.deepEqual(await load(first, '/libs/c.js'), ['c one']);
  });
});

describe('a production page', () => {
  it('shows its modules, and says why the rest is unavailable', async (t) => {
    const tab = await (await deploy(t)).open();
    await load(tab, '/libs/a.js');
    const { info, modules } = await tab.runtime();
    assert.deepEqual(Object.fromEntries(modules.map(({ id, imports }) => [id, imports])), {
      '/main.js': ['/libs/a.js'],
      '/libs/a.js': ['/libs/shared.js'],
      '/libs/shared.js': [],
    });
    assert.equal(info.mode, 'production');
    await assert.rejects(tab.call('force', '/main.js', 'accept'), /production build/);
    assert.equal(
      await tab.evaluate('Function.prototype.toString.call(setTimeout)'),
      'function setTimeout() { [native code] }',
    );
  });
});
