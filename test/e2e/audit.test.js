import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { setTimeout as delay } from 'node:timers/promises';
import { launchBrowser } from '../../tools/browser/launch.ts';
import { serve } from '../support/app-page.js';
import { runCli } from '../support/cli.js';
import { listen } from '../support/http.js';
import { TempApp } from '../support/temp-app.js';
import { RunningApp } from './bundlers/support/running-app.js';
import { vite } from './bundlers/support/servers.js';

const CLEAN = {
  'main.js': 'import "./a.js"',
  'a.js':
    'const t = setInterval(() => {}, 500); module.hot.accept(); module.hot.dispose(() => clearInterval(t));',
};

const LEAKY = 'module.hot.accept(); addEventListener("resize", () => {});';

/** Its routes are in the fragment, and need a login. */
const ROUTED = {
  'main.js': `import './shell.js';
    const routes = { '#/a': () => import('./a.js'), '#/b': () => import('./b.js'), '#/c': () => import('./c.js') };
    if (sessionStorage.user) routes[location.hash]?.();
    window.openDialog = () => import('./dialog.js');`,
  'shell.js': LEAKY,
  'a.js': 'module.hot.accept();',
  'b.js': LEAKY,
  'c.js': LEAKY,
  'dialog.js': LEAKY,
};

const leakingModules = ({ runtimes }) => runtimes.map(({ leaks }) => leaks.map(({ module }) => module));

const urlOf = async (t, files) => (await serve(t, new TempApp(t, files))).url;

describe('hotscope audit', () => {
  it('passes a clean app, with progress, unless more of it must be hot', async (t) => {
    const url = await urlOf(t, CLEAN);
    const clean = await runCli(['audit', url]);
    assert.match(
      clean.stdout,
      /1 of 2 app modules hot \(50%\)[^]*\/main\.js \(an entry that does not accept\)[^]*Passed/,
    );
    assert.match(clean.stderr, /Re-running 1 of 1: \/a\.js/);
    const strict = await runCli(['audit', url, '--min-hot', '80']);
    assert.match(strict.stdout, /Failed: 50% hot, under the 80% asked for/);
    assert.deepEqual([clean.status, strict.status], [0, 1]);
  });

  it('reports each leaking line once, and each module that throws, and goes on after one', async (t) => {
    const url = await urlOf(t, {
      'main.js': 'import "./once.js"; import "./view.js"',
      'once.js':
        'module.hot.accept();\nif (window.defined) throw new Error("twice");\nwindow.defined = true;',
      'view.js': 'import "./part.js"; module.hot.accept();\naddEventListener("resize", () => {});',
      'part.js': '',
    });
    const { status, stdout, stderr } = await runCli(['audit', url, '--json']);
    const { passed, hotShare, runtimes } = JSON.parse(stdout);
    const places = (rows) => rows.map(({ module, location }) => `${module}:${location.line}`);
    assert.deepEqual([status, passed, hotShare, stderr], [1, false, 0.75, '']);
    assert.deepEqual(
      [places(runtimes[0].leaks), places(runtimes[0].throwers)],
      [['/view.js:2'], ['/once.js:2']],
    );
  });

  it('waits for a slow start, and counts a rejection and a navigation as errors', async (t) => {
    const url = await urlOf(t, {
      'main.js': 'import "./slow.js"; import "./rejects.js"; import "./reloads.js"',
      'slow.js': 'await new Promise((done) => setTimeout(done, 1500));',
      'rejects.js':
        'import "./slow.js"; module.hot.accept(); (async () => customElements.define("x-a", class extends HTMLElement {}))();',
      'reloads.js':
        'import "./slow.js"; module.hot.accept(); if (module.hot.data) { location.reload(); await new Promise(() => {}); }',
    });
    const { status, stdout } = await runCli(['audit', url, '--json']);
    const [{ appModules, throwers }] = JSON.parse(stdout).runtimes;
    assert.deepEqual([status, appModules], [1, 4]);
    assert.match(throwers.map(({ message }) => message).join(), /already been used[^]*navigate or reload/);
  });

  it('waits for a route that is served late', async (t) => {
    const slowly = { name: 'slowly', load: (id) => (id.endsWith('route.js') ? delay(2000, null) : null) };
    const files = {
      'main.js': 'import("./route.js")',
      'route.js': 'HOT.accept(); setInterval(() => {}, 500);',
    };
    const { server } = await RunningApp.serve(t, vite, files, { config: { plugins: [slowly] } });
    const { status, stdout } = await runCli(['audit', server.url]);
    assert.match(
      stdout,
      /\/route\.js left its interval[^]*2 of 2 known modules were loaded, and 1 was re-run/,
    );
    assert.equal(status, 1);
  });

  it('says what it did not load, and can fail on that', async (t) => {
    const url = await urlOf(t, { ...ROUTED, 'shell.js': '' });
    const { status, stdout } = await runCli(['audit', url, '--min-loaded', '50']);
    assert.match(
      stdout,
      /2 of 6 known modules were loaded, and 0 were re-run[^]*\/dialog\.js[^]*Failed: 33% loaded, under the 50%/,
    );
    assert.equal(status, 1);
  });

  it('audits several addresses after a setup, and counts what they share once', async (t) => {
    const app = new TempApp(t, {
      ...ROUTED,
      '../setup.mjs': `export default (page) => page.evaluate('sessionStorage.user = "ada"');
        export const afterLoad = (page, { url }) => url.endsWith('b') && page.evaluate('void openDialog()');`,
    });
    const { url } = await serve(t, app);
    const urls = [`${url}#/a`, `${url}#/b`];
    const { status, stdout } = await runCli([
      'audit',
      ...urls,
      '--setup',
      app.path('../setup.mjs'),
      '--json',
    ]);
    const report = JSON.parse(stdout);
    assert.deepEqual([status, report.url, report.urls, report.hotShare], [1, urls[0], urls, 4 / 5]);
    assert.deepEqual(report.coverage, { known: 6, loaded: 5, rerun: 4, notLoaded: ['/c.js'] });
    assert.deepEqual(leakingModules(report), [['/shell.js'], ['/b.js', '/dialog.js']]);
  });

  it('audits a logged-in tab of a running Chrome, and leaves that and the other tabs as they were', async (t) => {
    const url = `${await urlOf(t, ROUTED)}#/c`;
    const chrome = await launchBrowser({ pipe: false });
    t.after(() => chrome.close());
    const [other] = await chrome.pages();
    const tab = await chrome.newPage();
    await other.evaluate('window.untouched = true');
    await tab.goto(url);
    await tab.evaluate('sessionStorage.user = "ada"');

    const { status, stdout } = await runCli([
      'audit',
      url,
      '--json',
      '--connect',
      new URL(chrome.wsEndpoint()).port,
    ]);
    assert.deepEqual([status, leakingModules(JSON.parse(stdout))], [1, [['/shell.js', '/c.js']]]);
    assert.deepEqual(await tab.evaluate('[location.href, sessionStorage.user, "__HOTSCOPE__" in window]'), [
      url,
      'ada',
      false,
    ]);
    assert.deepEqual([await other.evaluate('untouched'), (await chrome.pages()).length], [true, 2]);
  });

  it('refuses a setup or a browser that it cannot use', async (t) => {
    const app = new TempApp(t, {
      'empty.mjs': '',
      'throws.mjs': 'export default () => { throw new Error("No such user"); };',
    });
    const plain = await listen(t, (_, response) => response.end('No app'));
    const cases = [
      [['--setup', app.path('absent.mjs')], /there is no file/],
      [['--setup', app.path('empty.mjs')], /must export a function/],
      [['--setup', app.path('throws.mjs')], /throws\.mjs failed at .*No such user/],
      [['--connect', new URL(plain).port], /what answers there is no browser/],
    ];
    for (const [flags, reason] of cases) {
      const { status, stderr } = await runCli(['audit', plain, ...flags]);
      assert.match(stderr, reason);
      assert.equal(status, 2);
    }
  });

  it('exits with 2, and the reason, when it cannot run', async (t) => {
    const hangsUp = await listen(t, (request) => request.socket.destroy());
    const plain = await listen(t, (_, response) => response.end('No app'));
    const broken = await urlOf(t, { 'main.js': 'throw new Error("No config")' });
    const outdated = new TempApp(t, CLEAN);
    const server = await serve(t, outdated);
    await server.app.replace('/a.js', 'export const = ;');
    const cases = [
      [hangsUp, /Is its dev server running/],
      [plain, /no module runtime/],
      [broken, /\/main\.js throws as the page loads.\n.*No config/],
      [server.url, /does not compile.\n\/a\.js:1:14 Unexpected token/],
    ];
    await Promise.all(
      cases.map(async ([url, reason]) => {
        const { status, stderr } = await runCli(['audit', url]);
        assert.match(stderr, reason);
        assert.equal(status, 2);
      }),
    );
  });
});
