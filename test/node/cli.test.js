import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { lookForBrowser } from '../../tools/browser/find-browser.ts';
import { showPanelOn } from '../../tools/browser/open.ts';
import { parseShare, parseUrl } from '../../cli/arguments.ts';
import { runCli, startCli } from '../support/cli.js';
import { listen } from '../support/http.js';
import { INDEX_HTML, TempApp } from '../support/temp-app.js';
import { until } from '../support/until.js';

describe('the command line', () => {
  it('lists its commands, and warns that audit re-runs code', async () => {
    const { stdout } = await runCli([]);
    for (const command of ['dev', 'build', 'serve', 'open', 'audit'])
      assert.match(stdout, new RegExp(`^  ${command} `, 'm'));
    assert.match((await runCli(['audit', '--help'])).stdout, /re-runs the app's code/);
  });

  it('answers bad input with one sentence, and status 2', async (t) => {
    const { root, parent } = new TempApp(t, { 'main.js': '' });
    const { port } = new URL(await listen(t, () => {}));
    const cases = [
      [['dve'], /no command "dve"/],
      [['dev', `${root}/nope`], /There is no folder/],
      [['dev', parent], /has no index\.html\. An app is a folder/],
      [['dev', root, '--port', 'abc'], /--port needs a whole number/],
      [['dev', root, '--port', port], new RegExp(`Port ${port} is in use`)],
      [['dev', root, '--prot', '1'], /Unknown option.*See hotscope dev --help/],
      [['serve', root], /holds no build/],
      [['open', 'file:///x'], /not a web address/],
      [['audit'], /missing required args/],
    ];
    for (const [args, message] of cases) {
      const { status, stderr } = await runCli(args);
      assert.match(stderr, message);
      assert.deepEqual([status, stderr.trim().split('\n').length], [2, 1], stderr);
    }
  });

  it(
    'says how to load the extension when there is no display',
    { skip: process.platform !== 'linux' },
    async () => {
      const { stderr } = await runCli(['open', 'localhost:1'], { env: { DISPLAY: '', WAYLAND_DISPLAY: '' } });
      assert.match(stderr, /no display[^]*Load unpacked/);
    },
  );

  it('prints a problem with its line, without control characters, and says when it is gone', async (t) => {
    const app = new TempApp(t, { 'main.js': '' });
    const run = await startCli(t, ['dev', app.root]);
    app.write({ 'main.js': '// \x1b[2J\x07\nimport "./\\x1b]0;title.js";' });
    await until(() => run.stderr.includes('> 2 |'));
    assert.match(run.stderr, /\/main\.js:2:8 Cannot find module/);
    assert.deepEqual(
      [...run.stderr].filter((char) => char < ' ' && char !== '\n'),
      [],
    );
    app.write({ 'main.js': '"fixed"' });
    await until(() => run.stdout.includes('compiles again'));
  });

  it('prints a warning with its line, when it serves and when it builds', async (t) => {
    const app = new TempApp(t, { 'main.js': '\nimport.meta.hot?.accept()' });
    const warning = /warning \/main\.js:2:1 import\.meta\.hot is undefined/;
    const [server, { status, stderr }] = await Promise.all([
      startCli(t, ['dev', app.root]),
      runCli(['build', app.root]),
    ]);
    assert.deepEqual([status, warning.test(stderr)], [0, true]);
    await until(() => warning.test(server.stderr), 'the warning');
  });

  it('names a script tag that is never closed', async (t) => {
    const { root } = new TempApp(t, {
      'index.html': '\n<script type="module" src="/main.js">',
      'main.js': '',
    });
    const { status, stderr } = await runCli(['build', root]);
    assert.match(stderr, /\/index\.html:2:1 This script tag is never closed/);
    assert.equal(status, 1);
  });

  it('warns of a file that the page names in vain, and serves a build under the base that it was made for', async (t) => {
    const app = new TempApp(t, {
      'index.html': `<img src="/Logo.svg">${INDEX_HTML}`,
      'main.js': '',
      'logo.svg': '',
    });
    for (const [flags, path] of [
      [[], '/'],
      [['--base', '/'], '/'],
      [['--base', '/my app'], '/my%20app/'],
    ]) {
      const { status, stderr } = await runCli(['build', app.root, ...flags]);
      assert.match(stderr, /^warning index\.html names .*Logo\.svg, which is not there.*letter case\.\n$/);
      const { url } = await startCli(t, ['serve', app.path('dist')]);
      const [, script] = /<script defer src="(.*?)"/.exec(await (await fetch(url)).text());
      assert.deepEqual(
        [status, new URL(url).pathname, (await fetch(new URL(script, url))).status],
        [0, path, 200],
      );
    }
  });

  it('reads addresses and shares as people type them', () => {
    assert.deepEqual(
      ['localhost:3000', 3000, ':3000/a', '127.0.0.1:3000', 'HTTPS://a.test/x'].map(parseUrl),
      [
        'http://localhost:3000/',
        'http://localhost:3000/',
        'http://localhost:3000/a',
        'http://127.0.0.1:3000/',
        'https://a.test/x',
      ],
    );
    assert.deepEqual([80, '80%', 0.8, 100, 0].map(parseShare), [0.8, 0.8, 0.8, 1, 0]);
    assert.throws(() => parseShare('most'), /percentage from 0 to 100/);
  });
});

describe('looking for a browser', () => {
  it('takes CHROME_PATH first, then PATH, and says when CHROME_PATH is wrong', async (t) => {
    const folder = new TempApp(t, { 'bin/chromium': '', mine: '' });
    const PATH = folder.path('bin');
    assert.equal(await lookForBrowser({ PATH, CHROME_PATH: folder.path('mine') }), folder.path('mine'));
    assert.equal(await lookForBrowser({ PATH }), folder.path('bin/chromium'));
    await assert.rejects(lookForBrowser({ PATH, CHROME_PATH: folder.path('typo') }), /no such file/);
  });

  it('takes Edge where there is no Chrome', { skip: process.platform === 'darwin' }, async (t) => {
    const [edge, chrome] = ['Microsoft/Edge/Application/msedge.exe', 'Google/Chrome/Application/chrome.exe'];
    const folder = new TempApp(t, { [`system/${edge}`]: '' });
    const env = { 'PROGRAMFILES(X86)': folder.path('system'), LOCALAPPDATA: folder.path('user') };
    assert.equal(await lookForBrowser(env), folder.path(`system/${edge}`));
    folder.write({ [`user/${chrome}`]: '' });
    assert.equal(await lookForBrowser(env), folder.path(`user/${chrome}`));
  });
});

describe('opening the panel', () => {
  it('says what to do where Chrome cannot be asked to open DevTools', async (t) => {
    const log = t.mock.method(console, 'log', () => {});
    await showPanelOn({
      openDevTools: () => Promise.reject(new Error("'Target.openDevTools' wasn't found")),
    });
    assert.match(log.mock.calls[0].arguments[0], /^Open DevTools/);
  });
});
