import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { launchBrowser } from '../../tools/browser/launch.ts';
import { serve } from '../support/app-page.js';
import { runCli } from '../support/cli.js';
import { listen } from '../support/http.js';
import { TempApp } from '../support/temp-app.js';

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

describe('hotscope audit, on an app with routes and a login', () => {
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
});
