import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { before, describe, it } from 'node:test';
import { buildApp } from '../../bundler/build/build.ts';
import { createHandler } from '../../bundler/build/handler.ts';
import { PACKAGE_ROOT } from '../../common/node/package-root.ts';
import { serve } from '../support/app-page.js';
import { DevToolsPanel, openTab, useExtension } from '../support/devtools-panel.js';
import { listen } from '../support/http.js';
import { SharedDevTools } from '../support/shared-devtools.js';
import { INDEX_HTML, TempApp } from '../support/temp-app.js';
import { eventually, until } from '../support/until.js';

// What other DevTools extensions got wrong.

async function serveApp(t, name, html = '') {
  const app = new TempApp(t, {
    'index.html': html + INDEX_HTML,
    'main.js': `import "./${name}.js"`,
    [`${name}.js`]: 'module.hot.accept()',
  });
  return { app, url: (await serve(t, app)).url };
}

/** A production build has no socket, so the browser may keep it in the back/forward cache or prerender it. */
async function builtApp(t, main) {
  const app = new TempApp(t, { 'main.js': main, 'built.js': '' });
  (await buildApp(app.root)).output.writeTo(app.path('dist'));
  return createHandler(app.path('dist'));
}

const servePage = (t, html) =>
  listen(t, (_, response) => response.setHeader('Content-Type', 'text/html').end(html));
const extensionIdOf = (panel) => new URL(panel.frame.url()).host;
const workerOf = (running) =>
  running.waitForTarget(
    (target) => target.type() === 'service_worker' && target.url().endsWith('/worker.js'),
  );

describe('the extension', () => {
  const browser = useExtension({ args: ['--host-resolver-rules=MAP site.test 127.0.0.1'] });
  const devTools = new SharedDevTools(browser);

  // Chrome stops an idle worker soon after the install, unless a debugger is attached to it.
  let worker;
  before(async () => (worker = await (await workerOf(browser())).worker()));

  it('asks for no site but loopback at install', () => {
    const manifest = JSON.parse(readFileSync(`${PACKAGE_ROOT}/manifest.json`, 'utf8'));
    const hosts = new Set(manifest.content_scripts.flatMap(({ matches }) => matches));
    assert.deepEqual([...hosts], ['*://localhost/*', '*://*.localhost/*', '*://127.0.0.1/*', '*://[::1]/*']);
    assert.deepEqual(
      [manifest.permissions, manifest.host_permissions],
      [['activeTab', 'scripting'], undefined],
    );
    assert.equal(manifest.version, JSON.parse(readFileSync(`${PACKAGE_ROOT}/package.json`, 'utf8')).version);
  });

  it("is there before a page's first script, and on a page with no runtime does nothing", async (t) => {
    const url = await servePage(
      t,
      '<script>window.early = typeof __HOTSCOPE__; window.heard = []; for (const type of ["message", "hotscope:from-agent", "hotscope:error-count"]) addEventListener(type, (event) => heard.push(event.type))</script>',
    );
    const tab = await devTools.openTab(t, 'about:blank');
    await tab.page.tracing.start({ categories: ['devtools.timeline'] });
    for (const host of ['127.0.0.1', 'app.localhost', 'localhost']) {
      await tab.page.goto(url.replace('localhost', host));
      assert.equal(await tab.evaluate('early'), 'object');
    }
    await tab.evaluate('setTimeout(() => {}, 12345)');
    const { traceEvents } = JSON.parse(Buffer.from(await tab.page.tracing.stop()));
    const timers = traceEvents.filter(
      ({ name }) => name === 'TimerInstall' || name === 'RequestAnimationFrame',
    );
    const own = timers.find(({ args }) => args.data.timeout === 12345);
    assert.deepEqual(
      timers.filter(({ pid }) => pid === own.pid),
      [own],
    );

    await (await devTools.openPanel(tab)).sees('No module runtime on this page');
    const patched = await tab.evaluate(() => {
      const holders = [
        window,
        ...[EventTarget, Node, Element, Promise, WebSocket, MutationObserver].map(
          ({ prototype }) => prototype,
        ),
      ];
      const properties = holders.flatMap((holder) =>
        Object.entries(Object.getOwnPropertyDescriptors(holder)),
      );
      const isPatched = (value) =>
        typeof value === 'function' &&
        value.name !== '' &&
        !/^function \w+\(\) \{ \[native code\] \}$/.test(Function.prototype.toString.call(value));
      return properties.filter(([, { value }]) => isPatched(value)).map(([name]) => name);
    });
    assert.deepEqual([patched, await tab.evaluate('heard')], [[], []]);
  });

  it('marks the icon of a tab that has a runtime, with its errors, and needs no panel for that', async (t) => {
    const { app, url } = await serveApp(t, 'fragile');
    const tab = await devTools.openTab(t, url);
    const iconShows = (expected) =>
      eventually(async () => {
        const shown = await worker.evaluate(async () => {
          const [{ id: tabId }] = await chrome.tabs.query({ active: true, windowType: 'normal' });
          return Promise.all([chrome.action.getBadgeText({ tabId }), chrome.action.getTitle({ tabId })]);
        });
        assert.deepEqual(shown, expected);
      });
    const found = 'Hotscope: this page has a module runtime';
    await iconShows(['', found]);
    await tab.update(() => app.write({ 'fragile.js': 'module.hot.accept(); throw new Error("No")' }));
    await iconShows(['1', `${found}, with 1 error`]);
    await tab.page.goto(await servePage(t, 'No app'));
    await iconShows(['', 'Hotscope']);
  });

  it('goes on when its service worker is stopped, and follows the tab to another app', async (t) => {
    const [one, two] = [await serveApp(t, 'one'), await serveApp(t, 'two')];
    const tab = await devTools.openTab(t, one.url);
    const panel = await devTools.openPanel(tab);
    await panel.sees('/one.js');
    await worker.close();

    one.app.touch('one.js');
    await panel.sees(/\/one\.js accept hot re-runs 1 2/);
    await tab.page.goto(two.url.replace('localhost', '127.0.0.1'));
    assert.doesNotMatch(await panel.sees('/two.js'), /one\.js/);
  });

  it('reconnects to a page that comes back from the back/forward cache', async (t) => {
    const url = await listen(
      t,
      await builtApp(
        t,
        'import "./built.js"; addEventListener("pageshow", (event) => (window.restored = event.persisted))',
      ),
    );
    const tab = await devTools.openTab(t, url);
    const panel = await devTools.openPanel(tab);
    await panel.sees('/built.js');
    await tab.page.goto((await serveApp(t, 'other')).url);
    await panel.sees('/other.js');
    await tab.evaluate('history.back()');
    await panel.sees(/Connected.*\/built\.js/);
    assert.equal(await tab.evaluate('restored'), true);
  });

  it('connects to a prerendered page only once it is shown', async (t) => {
    const next = await builtApp(t, 'import "./built.js"; if (document.prerendering) fetch("/prerendered")');
    let prerendered = false;
    const rules = '<script type="speculationrules">{"prerender":[{"urls":["/index.html"]}]}</script>';
    const url = await listen(t, (request, response) => {
      prerendered ||= request.url === '/prerendered';
      if (request.url === '/start') response.setHeader('Content-Type', 'text/html').end('<body>Start');
      else next(request, response);
    });
    const tab = await devTools.openTab(t, `${url}start`);
    const panel = await devTools.openPanel(tab);
    await panel.sees('No module runtime');
    await tab.evaluate(
      (html) => document.body.append(document.createRange().createContextualFragment(html)),
      rules,
    );
    await until(() => prerendered);
    assert.match(await panel.text(), /No module runtime/);
    await tab.evaluate('location.href = "/index.html"');
    await panel.sees('/built.js');
  });

  it('keeps frames and tabs apart', async (t) => {
    const inner = await serveApp(t, 'inner');
    const outer = await serveApp(
      t,
      'outer',
      `<iframe src="${inner.url.replace('localhost', '127.0.0.1')}"></iframe>`,
    );
    const otherTab = await openTab(t, browser(), inner.url);
    const otherPanel = await DevToolsPanel.open(otherTab);
    const tab = await devTools.openTab(t, outer.url);
    const panel = await devTools.openPanel(tab);
    await panel.sees('/outer.js');

    const option = await until(() =>
      panel.frame.$eval('[aria-label="Runtime and frame"] option:nth-of-type(2)', ({ value }) => value),
    );
    await panel.choose('Runtime and frame', option);
    await panel.select('/inner.js');
    await panel.click('Force decline');
    await panel.sees('decline (forced)');
    const overridesIn = (frame) =>
      frame.evaluate(async () => (await __HOTSCOPE__.snapshot()).runtimes[0].overrides.length);
    assert.deepEqual(await Promise.all([...tab.page.frames(), otherTab.page].map(overridesIn)), [0, 1, 0]);
    await otherPanel.devtools.bringToFront();
    assert.doesNotMatch(await otherPanel.sees('/inner.js'), /outer|forced/);
  });

  it('works under a strict CSP with Trusted Types', async (t) => {
    const csp = `<meta http-equiv="Content-Security-Policy" content="default-src 'self'; require-trusted-types-for 'script'">`;
    const tab = await devTools.openTab(t, (await serveApp(t, 'strict', csp)).url);
    const panel = await devTools.openPanel(tab);
    await panel.select('/strict.js');
    await panel.click('Re-run');
    await panel.sees(/\/strict\.js accept hot re-runs 1 2/);
    assert.deepEqual(tab.errors, []);
  });

  it('outlasts a page that forges and floods, and does nothing on its word', async (t) => {
    let requests = 0;
    const bait = await listen(t, (_, response) => response.end(String(requests++)));
    const { app, url } = await serveApp(t, 'real');
    const tab = await devTools.openTab(t, url);
    const panel = await devTools.openPanel(tab);
    await panel.sees('/real.js');
    await tab.evaluate(async (address) => {
      const send = (message) =>
        dispatchEvent(
          new CustomEvent('hotscope:from-agent', {
            detail: typeof message === 'string' ? message : JSON.stringify(message),
          }),
        );
      const [module] = (await __HOTSCOPE__.snapshot()).runtimes[0].modules;
      send({
        type: 'events',
        events: [
          {
            type: 'put',
            runtime: 'hotscope',
            table: 'modules',
            rows: [{ ...module, id: `<img src="${address}">`, url: address }],
          },
        ],
      });
      send({ type: 'fetch', url: address });
      send('x'.repeat(20_000_000));
      for (let count = 0; count < 50_000; count++) send({ type: 'result', id: count, result: null });
    }, bait);
    await panel.sees('A message from the page was ignored');
    app.touch('real.js');
    await panel.sees(/\/real\.js accept hot re-runs 1 2/);
    assert.equal(requests, 0);
  });

  it('is off on any other site, until the user turns it on for that one origin', async (t) => {
    const handler = await builtApp(t, 'import "./built.js"');
    const [url, otherPort] = [await listen(t, handler), await listen(t, handler)].map((each) =>
      each.replace('localhost', 'site.test'),
    );
    const tab = await devTools.openTab(t, url);
    const hasAgent = async (address) => (
      await tab.page.goto(address),
      tab.evaluate('"__HOTSCOPE__" in window')
    );
    const panel = await devTools.openPanel(tab);
    await panel.sees(`Hotscope is off for ${new URL(url).origin}`);

    // Chrome's own prompt cannot be clicked from here. Its settings page gives the same consent beforehand.
    const settings = await browser().newPage();
    t.after(() => settings.close());
    await settings.goto('chrome://extensions');
    await settings.evaluate(
      (id, origin) => chrome.developerPrivate.addHostPermission(id, origin),
      extensionIdOf(panel),
      `${url}*`,
    );
    await settings.evaluateOnNewDocument(
      (address) =>
        (chrome.tabs.query = (_, done) => done?.([{ url: address }]) ?? Promise.resolve([{ url: address }])),
      url,
    );
    await settings.goto(`chrome-extension://${extensionIdOf(panel)}/extension/popup.html`);
    await settings.locator('button::-p-text(Turn on for this site)').click();
    await settings.locator('button::-p-text(Turn off for this site)').wait();

    await tab.page.bringToFront();
    await panel.sees('Reload to record from the start');
    await until(() =>
      settings.evaluate(async () => (await chrome.scripting.getRegisteredContentScripts()).length === 2),
    );
    await panel.click('Reload page');
    await panel.sees('/built.js');
    assert.equal(await hasAgent(otherPort), false);

    await settings.evaluate(() => document.querySelector('button').click());
    await until(async () => !(await hasAgent(url)));
  });

  // Last, since the others need the extension.
  it('leaves a live page in peace when it is removed', async (t) => {
    const { app, url } = await serveApp(t, 'orphan');
    const tab = await devTools.openTab(t, url);
    const panel = await devTools.openPanel(tab);
    await panel.choose('Hold updates', 'all');
    await tab.until(async () => (await __HOTSCOPE__.snapshot()).hold === 'all');
    await browser().uninstallExtension(extensionIdOf(panel));
    app.touch('orphan.js');
    await until(async () => (await tab.module('/orphan.js')).runs === 2);
    assert.deepEqual(tab.errors, []);
  });
});
