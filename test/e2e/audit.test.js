import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { setTimeout as delay } from 'node:timers/promises';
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

const urlOf = async (t, files) => (await serve(t, new TempApp(t, files))).url;

describe('hotscope audit', () => {
  it('prints the import to remove first', async (t) => {
    const app = new TempApp(t, {
      'main.js': 'import "./view.js"; import "./util.js"',
      'view.js': 'import "./util.js"; module.hot.accept()',
      'util.js': '',
    });
    const { stdout } = await runCli(['audit', (await serve(t, app)).url]);
    assert.match(
      stdout,
      /Fix first\s+If \/main\.js did not import \/util\.js, 1 more file would be hot to save\./,
    );
  });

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

  it('lists problems, and fails on one only when asked to', async (t) => {
    const url = await urlOf(t, {
      ...CLEAN,
      'index.html': '<link rel="stylesheet" href="/gone.css"><script type="module" src="/main.js"></script>',
    });
    const [usual, strict] = await Promise.all([
      runCli(['audit', url, '--json']),
      runCli(['audit', url, '--fail-on-problems']),
    ]);
    const { problems } = JSON.parse(usual.stdout).runtimes[0];
    assert.deepEqual(
      [usual.status, strict.status, problems.map(({ code }) => code)],
      [0, 1, ['import-failed']],
    );
    assert.match(strict.stdout, /Problems\s+error import-failed: [^]*Failed: 1 problem\./);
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
