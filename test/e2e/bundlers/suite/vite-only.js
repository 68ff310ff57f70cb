import assert from 'node:assert/strict';
import { it } from 'node:test';
import { INDEX_HTML } from '../../../support/temp-app.js';
import { eventually } from '../../../support/until.js';
import { RAN, RunningApp } from '../support/running-app.js';

export function viteSuite({ open, browser, runtime }) {
  const { hasPlugin = true } = runtime;

  it('warns of its three traps, and blames Vite for the leak under an accepting importer', async (t) => {
    const running = await open(t, {
      'main.js': `import './ticker.js'; import './twice.js'; import './declines.js'; HOT.accept();`,
      'ticker.js': `const timer = setInterval(() => {}, 1000);\nHOT.dispose(() => clearInterval(timer));`,
      'twice.js': `HOT.accept();
        HOT.dispose(function first() { ran.push('first'); });
        HOT.dispose(function second() { ran.push('second'); });`,
      'declines.js': `HOT.decline();`,
    });
    const modules = await running.appModules();
    assert.match(modules['/ticker.js'].warnings.join(), /will not call its dispose handler/);
    assert.match(modules['/twice.js'].warnings.join(), /the first was dropped/);
    assert.deepEqual(
      modules['/twice.js'].disposeHandlers.map(({ name }) => name),
      ['second'],
    );
    assert.match(modules['/declines.js'].warnings.join(), /decline\(\), which does nothing/);
    assert.deepEqual(modules['/main.js'].warnings, []);

    await running.save('twice.js');
    assert.deepEqual(await running.ran(), ['second']);
    assert.equal((await running.save('declines.js')).outcome, 'hot');
    await running.save('ticker.js');
    const [leak, ...others] = await running.leaks();
    assert.deepEqual([leak.module, leak.kind, leak.location.line, others], ['/ticker.js', 'interval', 1, []]);
    assert.match(leak.reason, /Vite did not call its dispose handler/);
  });

  it('names a release whose client it does not understand, and lets that update the app', async (t) => {
    const renaming = {
      name: 'renaming',
      transform: (code, id) =>
        id.endsWith('/client.mjs') ? code.replaceAll('hmrClient', 'updater') : undefined,
    };
    const files = { 'main.js': `document.title = 'one'; HOT.accept();` };
    const running = await RunningApp.serve(t, runtime, files, { config: { plugins: [renaming] } });
    const tab = await running.openTab(browser(), { plugin: false });
    await eventually(async () =>
      assert.match(
        (await tab.runtime()).info.unavailable.updates,
        /not understood.*hmrClient|hmrClient.*not understood/,
      ),
    );
    await tab.until(() => document.title === 'one');
    running.app.replace('main.js', 'one', 'two');
    await tab.until(() => document.title === 'two');
    assert.deepEqual(tab.errors, []);
  });

  it('predicts the reload for a cycle that fails when the update enters it, and no other', async (t) => {
    const running = await open(t, {
      'main.js': `import './index.js'; HOT.accept();`,
      'index.js': `import dialog from './dialog.js'; export const store = {}; export const plugin = [dialog];`,
      'dialog.js': `import { store } from './index.js'; export default { store: () => store }; HOT.accept();`,
    });
    const { tab } = running;
    const predicted = await tab.call('predict', '/dialog.js');
    assert.match(predicted.reason, /runs \/index\.js first, which reads an export of \/dialog\.js/);
    const { outcome, changed } = await running.save('dialog.js');
    assert.deepEqual([predicted.outcome, outcome, changed], ['reload', 'reload', ['/dialog.js']]);

    assert.deepEqual((await running.save('index.js')).changed, ['/index.js']);

    await running.save('index.js', (text) => text.replace('[dialog]', '() => [dialog]'));
    assert.equal((await tab.call('predict', '/dialog.js')).outcome, 'hot');
    assert.equal((await running.save('dialog.js')).outcome, 'hot');
  });

  it('lists, predicts and re-runs a file that the page has only in another form', async (t) => {
    const running = await open(t, {
      'main.js': `${RAN('/main.js')} import text from './note.txt?raw'; HOT.accept();`,
      'note.txt': 'one',
    });
    const { tab } = running;
    const { parts } = await tab.module('/note.txt');
    assert.deepEqual(
      parts.map(({ id }) => id),
      ['/note.txt?raw'],
    );
    assert.deepEqual((await tab.call('predict', '/note.txt')).reruns, ['/note.txt?raw', '/main.js']);
    const { outcome, changed } = await tab.call('rerun', '/note.txt');
    assert.deepEqual(
      [outcome, changed, await tab.evaluate('ran')],
      ['hot', ['/note.txt'], ['/main.js', '/main.js']],
    );
    const saved = await running.save('note.txt', () => 'two');
    assert.deepEqual([saved.outcome, saved.changed, saved.predicted], ['hot', ['/note.txt'], undefined]);
  });

  it('adds no failed request to that of a save which does not compile', async (t) => {
    const running = await open(t, {
      'main.js': `import './word.js'; HOT.accept();`,
      'word.js': `export const word = 1;`,
    });
    const failed = [];
    running.tab.page.on('response', (response) => response.status() >= 400 && failed.push(response.url()));
    const { outcome, changed } = await running.save('word.js', () => `import './missing.js';`);
    assert.deepEqual([outcome, changed, failed.length], ['failed', ['/word.js'], 1]);
  });

  if (!hasPlugin)
    it('says so when the page forbids it to read the modules, and lets Vite update them', async (t) => {
      const files = {
        'main.js': `import './a.js'; import './b.js'; document.title = 'one'; HOT.accept();`,
        'a.js': '',
        'b.js': '',
      };
      const config = { server: { headers: { 'Content-Security-Policy': 'connect-src ws:' } } };
      const running = await RunningApp.serve(t, runtime, files, { config });
      const tab = await running.openTab(browser(), { plugin: false });
      await eventually(async () =>
        assert.match((await tab.runtime()).info.unavailable.updates, /Content Security Policy/),
      );
      running.app.replace('main.js', 'one', 'two');
      await tab.until(() => document.title === 'two');
    });

  it('predicts the re-run of a module that an earlier update passed by', async (t) => {
    const running = await open(t, {
      'main.js': `${RAN('/main.js')} import './between.js'; HOT.accept();`,
      'between.js': `${RAN('/between.js')} import './leaf.js';`,
      'leaf.js': `HOT.accept();`,
    });
    assert.deepEqual((await running.tab.call('predict', '/main.js')).reruns, ['/main.js']);
    await running.save('leaf.js');
    const { reruns } = await running.tab.call('predict', '/main.js');
    await running.save('main.js');
    assert.deepEqual(
      [reruns, await running.ran()],
      [
        ['/main.js', '/between.js'],
        ['/between.js', '/main.js'],
      ],
    );
  });

  it('counts the modules that only an earlier page has loaded', async (t) => {
    const running = await open(t, {
      'main.js': `import './view.js'; window.load = () => import('./lazy.js');`,
      'view.js': `import './shared.js'; HOT.accept();`,
      'lazy.js': `import './shared.js';`,
      'shared.js': '',
    });
    const { tab } = running;
    if (hasPlugin) assert.equal((await running.save('lazy.js')).outcome, 'ignored');
    assert.equal((await running.save('shared.js')).outcome, 'hot');
    await tab.evaluate('load()');
    await running.reloadBy(() => tab.call('reload'));

    const chain = [['/shared.js', '/lazy.js', '/main.js']];
    assert.equal(await tab.module('/lazy.js'), undefined);
    if (!hasPlugin) {
      const { outcome, predicted, changed, reason } = await running.save('shared.js');
      assert.deepEqual([outcome, predicted, changed], ['reload', 'hot', ['/shared.js']]);
      assert.match(reason, /another page or an earlier one/);
      return assert.match((await tab.runtime()).problems[0].fix, /hotscope\/vite/);
    }
    assert.deepEqual((await tab.call('predict', '/shared.js')).blockedBy, chain);
    assert.deepEqual((await running.save('shared.js')).blockedBy, chain);
  });

  it('says so when a cycle swallows an update, and when a file does not compile', async (t) => {
    const running = await open(t, {
      'main.js': `import './back.js'; import './view.js';`,
      'back.js': `import './main.js';`,
      'view.js': 'HOT.accept();',
    });
    assert.equal((await running.tab.call('predict', '/back.js')).outcome, 'ignored');
    // The server sends nothing, so only the plugin hears of this save.
    if (hasPlugin) {
      const swallowed = await running.save('back.js');
      assert.deepEqual([swallowed.outcome, await running.ran()], ['ignored', []]);
      assert.match(swallowed.reason, /Vite sent no update/);
    }

    const broken = await running.save('view.js', () => `import './missing.js'; HOT.accept();`);
    assert.deepEqual([broken.outcome, broken.errors[0].action], ['failed', 'fetch']);
    assert.match(broken.reason, /Failed to resolve import "\.\/missing\.js"/);
  });

  it('follows styles, JSON, HTML and pruned modules under a base path', async (t) => {
    const files = {
      'index.html': `<link rel="stylesheet" href="/linked.css">${INDEX_HTML}`,
      'main.js': `import './style.css'; import './view.js';`,
      'view.js': `import './ticker.js'; import data from './data.json'; window.data = data; HOT.accept();`,
      'ticker.js': 'setInterval(() => {}, 1000);',
      'data.json': '1',
      'style.css': `@import './part.css';`,
      'part.css': 'body { margin: 1px }',
      'linked.css': 'body { padding: 1px }',
    };
    const running = await open(t, files, { config: { base: '/shop/' } });
    const { tab } = running;
    const grow = async (name) => {
      const { outcome, boundaries } = await running.save(name, (text) => text.replace('1', '2'));
      return [outcome, boundaries];
    };
    assert.equal((await tab.module('/style.css')).policySetBy, 'Vite');
    assert.deepEqual(await grow('part.css'), ['hot', ['/style.css']]);
    assert.deepEqual(await grow('linked.css'), ['hot', ['/linked.css']]);
    await tab.call('force', '/data.json', 'accept');
    assert.deepEqual(await grow('data.json'), ['hot', ['/data.json']]);
    assert.deepEqual(await running.leaks(), []);

    await running.save('view.js', (text) => text.replace(`import './ticker.js';`, ''));
    assert.equal(await tab.evaluate('data'), 2);
    await eventually(async () => {
      assert.equal(await tab.module('/ticker.js'), undefined);
      assert.deepEqual(
        (await running.leaks()).map(({ location }) => location.file),
        ['/ticker.js'],
      );
    });

    const { reason } = await running.save('index.html', (text) => `${text}<p>`);
    assert.match(reason, /\/index\.html is the HTML of the page/);
  });

  it('disposes of a module once when a held update runs it ahead of its own', async (t) => {
    const running = await open(t, {
      'main.js': `import './clock.js'; HOT.accept();`,
      'clock.js': `${RAN('start')} HOT.accept(); HOT.dispose(() => ran.push('stop'));`,
    });
    await running.tab.call('hold', true);
    await running.save('main.js');
    await running.save('clock.js');
    await running.tab.call('hold', false);
    assert.deepEqual(await running.ran(), ['stop', 'start']);
  });
}
