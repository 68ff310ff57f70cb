/* global Meteor, Package */
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { describe, it } from 'node:test';
import { showPanel } from '../../runtime/host/browser/devtools.ts';
import { builtFile } from '../../runtime/host/package-root.ts';
import { AppPage } from '../support/app-page.js';
import { useExtension } from '../support/devtools-panel.js';
import { eventually, until } from '../support/until.js';
import { caseFiles } from './cases.js';
import { MeteorApp } from './meteor-app.js';
import { leaksOf, openApp, openPanel, save, untilListening } from './meteor-tab.js';

const app = MeteorApp.use({ files: caseFiles, flags: ['--settings', 'settings.json'] });
const browser = useExtension();
const open = (t, name) => openApp(t, browser(), app, name);
const stepsOf = ({ steps }) => steps.map(({ action, module }) => `${action} ${module}`);
const placeOf = ({ location }) => `${location?.file}:${location?.line}`;

/** Waits until Sources shows this file, and resolves to the text of the line that has the cursor. */
function lineInSources({ devtools }, file) {
  return until(() =>
    devtools.evaluate(async (name) => {
      const { SourcesPanel } = await import('./panels/sources/sources.js');
      const view = SourcesPanel.SourcesPanel.instance().sourcesView();
      if (!view.isShowing() || !view.currentUISourceCode().url().endsWith(name)) return undefined;
      const { doc, selection } = view.currentSourceFrame().textEditor.state;
      return doc.lineAt(selection.main.head).text;
    }, file),
  );
}

/** A tab whose `updateSocket` is the socket on which Meteor gets its updates. */
async function openWithSocket(t, name) {
  const exposeSocket = () => {
    const { send } = WebSocket.prototype;
    WebSocket.prototype.send = function (data) {
      if (this.url.includes('__meteor__hmr__')) window.updateSocket = this;
      return send.call(this, data);
    };
  };
  const prepare = (page) => page.evaluateOnNewDocument(exposeSocket);
  const tab = await AppPage.open(t, browser(), `${app.url}?${name}`, { prepare });
  await untilListening(tab);
  await tab.until(() => window.updateSocket !== undefined);
  return tab;
}

describe('modules', () => {
  it('tells the app, Meteor packages and npm packages apart', async (t) => {
    const tab = await open(t);
    const { info, modules } = await tab.runtime('meteor');
    assert.deepEqual(Object.keys(info.unavailable).sort(), ['cache', 'verify']);
    const originOf = (id) =>
      modules.filter((each) => each.id === id).map((each) => `${each.origin} ${each.packageName}`);
    assert.deepEqual(originOf('/imports/menu.js'), ['app null']);
    assert.deepEqual(originOf('/node_modules/meteor/tracker/tracker.js'), ['package tracker']);
    assert.deepEqual(originOf('/node_modules/react/index.js'), ['npm react']);
    const main = await tab.module('/client/main.js');
    assert.equal(main.entry, true);
    assert.ok(main.size > 100);
    assert.deepEqual(
      main.imports.filter((id) => !id.startsWith('/node_modules/')),
      [
        '/imports/menu.js',
        '/client/main.html',
        '/imports/mount.js',
        '/imports/tally.js',
        '/imports/title.js',
      ],
    );
    assert.deepEqual(tab.errors, []);
  });

  it('says who set each policy and who registered each handler', async (t) => {
    const tab = await open(t);
    const describeModule = async (id) => {
      const { policy, policySetBy, disposeHandlers } = await tab.module(id);
      return [
        policy,
        policySetBy,
        ...disposeHandlers.map(({ name, registeredBy }) => `${name} by ${registeredBy}`),
      ];
    };
    assert.deepEqual(await describeModule('/imports/tally.js'), ['accept', null, 'stopCounting by null']);
    assert.deepEqual(await describeModule('/imports/teas.js'), ['decline', null]);
    assert.deepEqual(await describeModule('/imports/timer.jsx'), ['accept', 'React Fast Refresh']);
    assert.deepEqual(await describeModule('/imports/menu.js'), ['accept', 'blaze-hot', ' by blaze-hot']);
    assert.deepEqual(await describeModule('/imports/menu.html'), ['accept', 'Blaze', ' by Blaze']);
    assert.deepEqual(await describeModule('/imports/mount.js'), ['none', null]);
    assert.equal(placeOf((await tab.module('/imports/tally.js')).disposeHandlers[0]), '/imports/tally.js:15');
  });

  it("opens the user's line in Sources, for the first code and for an update's", async (t) => {
    const tab = await open(t);
    const panel = await openPanel(tab);
    await panel.click('Cleanup');
    await panel.click('tally.js:15');
    assert.match(
      await lineInSources(panel, '/imports/tally.js'),
      /module\.hot\.dispose\(function stopCounting/,
    );

    await tab.update(() =>
      app.folder.replace('imports/tally.js', 'function stopCounting', '\n\nfunction stopAgain'),
    );
    await tab.update(() =>
      app.folder.replace('imports/tally.js', 'let computation;', '\n\nlet computation;'),
    );
    await showPanel(panel.devtools);
    await panel.click('tally.js:17');
    await eventually(async () =>
      assert.match(await lineInSources(panel, '/imports/tally.js?updated'), /module\.hot\.dispose\($/),
    );
  });
});

describe('updates', () => {
  it('records a hot update with its timed steps, as it was predicted', async (t) => {
    const tab = await open(t);
    const predicted = await tab.call('predict', '/imports/state.js');
    const update = await save(app, tab, 'imports/state.js');
    assert.equal(update.outcome, 'hot');
    assert.equal(update.reason, predicted.reason);
    for (const action of ['dispose', 'run']) {
      const steps = update.steps.filter((step) => step.action === action);
      assert.deepEqual(steps.map(({ module }) => module).sort(), predicted.reruns.sort());
      assert.ok(steps.every(({ duration }) => duration >= 0 && duration <= update.duration));
    }
    const panel = await openPanel(tab);
    await panel.select('state.js');
    await panel.sees(/hot\.data.*state/, '.details');
  });

  it('names a template by the file that was saved', async (t) => {
    const tab = await open(t);
    const update = await tab.update(() => app.folder.replace('imports/menu.html', 'Choose', 'Pick'));
    assert.deepEqual([update.changed, update.outcome], [['/imports/menu.html'], 'hot']);
    await tab.until(() => document.querySelector('#menu').textContent.includes('Pick'));
  });

  it('explains a reload by the chain that reached the entry, in a panel that is opened afterwards', async (t) => {
    const tab = await open(t);
    const update = await save(app, tab, 'imports/mount.js');
    assert.deepEqual(
      [update.outcome, update.blockedBy],
      ['reload', [['/imports/mount.js', '/client/main.js']]],
    );
    assert.equal((await tab.runtime()).updates.length, 1);
    const panel = await openPanel(tab);
    await panel.click('Updates');
    await panel.select('mount.js');
    await panel.sees('/imports/mount.js → /client/main.js and reaches the entry');
    await panel.click('Try as override');
    await panel.sees('accept mount.js', '.toolbar');
    assert.equal((await save(app, tab, 'imports/mount.js')).outcome, 'hot');
  });

  it('names the module that declined', async (t) => {
    const update = await save(app, await open(t), 'imports/teas.js');
    assert.deepEqual([update.outcome, update.reason], ['reload', '/imports/teas.js declines updates.']);
  });

  it('names the diamond', async (t) => {
    const update = await save(app, await open(t, 'diamond'), 'cases/diamond/e.js');
    assert.deepEqual(
      [update.outcome, update.blockedBy],
      ['reload', [['/cases/diamond/e.js', '/cases/diamond/d.js']]],
    );
    assert.match(update.reason, /diamond/);
  });

  it('shows a re-run that throws as failed, at its line, and the next good save recovers', async (t) => {
    const tab = await open(t, 'books');
    const update = await save(app, tab, 'cases/books/books.js');
    assert.equal(update.outcome, 'failed');
    assert.match(update.reason, /books\.js threw when it was re-run: Error: There is already a collection/);
    assert.deepEqual(update.errors.map(placeOf), ['/cases/books/books.js:2']);
    assert.ok(
      (await tab.runtime()).info.notices.some(({ text }) => text.includes('disposed of /cases/books/a.js')),
    );

    const next = await tab.update(() =>
      app.folder.write({ 'cases/books/books.js': "export const books = 'second';" }),
    );
    assert.equal(next.outcome, 'reload');
    assert.match(next.reason, /books\.js has no running importer/);
    await tab.until(() => window.books === 'second');
  });

  it('shows a dispose handler that throws as failed, at its line, and leaves the error uncaught', async (t) => {
    const tab = await open(t, 'stuck');
    const update = await save(app, tab, 'cases/stuck/a.js');
    assert.deepEqual([update.outcome, update.errors[0].action], ['failed', 'dispose']);
    assert.deepEqual(update.errors.map(placeOf), ['/cases/stuck/a.js:2']);
    await eventually(() => assert.match(tab.errors.join(), /no way out/));
    assert.match(
      (await tab.module('/cases/stuck/a.js')).warnings[0],
      /every update fails until the page reloads/,
    );
    assert.equal((await save(app, tab, 'imports/tally.js')).outcome, 'failed');
  });

  it('shows as failed the save of a JSON file, which Meteor neither applies nor reloads for', async (t) => {
    const tab = await open(t, 'unsent');
    assert.match((await tab.call('predict', '/cases/unsent/data.json')).reason, /because it is a JSON file/);
    const update = await tab.update(() => app.folder.replace('cases/unsent/data.json', '1', '2'));
    assert.equal(update.outcome, 'failed');
    assert.match(update.reason, /without any file, as it does when a JSON file changes/);
    assert.equal((await save(app, tab, 'imports/tally.js')).outcome, 'hot');
    assert.deepEqual(await tab.evaluate(() => window.data), { value: 1 });
  });

  it('says that the server could not send a change', async (t) => {
    const tab = await open(t, 'unsent');
    const edit = (before, after) => () => app.folder.replace('cases/unsent/a.js', before, after);
    const changes = [
      [edit("import './extra.js';", ''), /could not send this save .* leaves the bundle/],
      [edit('window', "import './more.json'; window"), /could not send this save .* JSON file joins/],
      [edit("import './late.js';", "import('./late.js');"), /could not send this save .* static to dynamic/],
      [edit('window', "import 'react/jsx-runtime'; window"), /could not send this change .* npm/],
      [() => app.folder.touch('../linked/index.js'), /could not send this change .* npm/],
      [
        () => app.folder.replace('client/main.html', '<title>', '<title>My '),
        /could not send this change .* <head>/,
      ],
      [() => app.folder.write({ 'public/note.txt': 'new' }), /could not send this change .* public file/],
      [() => app.folder.replace('settings.json', '1', '2'), /could not send this change .* public settings/],
    ];
    for (const [change, reason] of changes) {
      const update = await tab.update(change);
      assert.match(`${update.outcome}: ${update.reason}`, new RegExp(`^reload: .*${reason.source}`));
      await untilListening(tab);
    }
    assert.equal((await tab.runtime()).updates.length, changes.length);
  });

  it('tells a package that can be updated from one that cannot', async (t) => {
    const tab = await open(t);
    const main = '/node_modules/meteor/local:hot/main.js';
    assert.match((await tab.call('predict', main)).reason, /not known to use hot-module-replacement/);
    const hot = await save(app, tab, 'packages/hot/main.js');
    assert.deepEqual(
      [hot.outcome, hot.changed, hot.reason],
      ['hot', [main], (await tab.call('predict', main)).reason],
    );

    const removal = await tab.update(() =>
      app.folder.replace('packages/hot/main.js', "import './part.js';", ''),
    );
    assert.equal(removal.reason, 'The server could not send a change to the package local:hot as an update.');
    await untilListening(tab);
    assert.match(
      (await save(app, tab, 'packages/cold/main.js')).reason,
      /could not send this change .* a Meteor package/,
    );
  });

  it("says when the app's own code asks for a reload", async (t) => {
    const tab = await open(t);
    const update = await tab.update(() =>
      tab.evaluate(() => Package.reload.Reload._reload({ immediateMigration: true })),
    );
    assert.match(update.reason, /Code in the page called Reload._reload/);
  });

  it('applies a save that was made while the socket was down', async (t) => {
    const tab = await openWithSocket(t, 'counter');
    await tab.evaluate(() => {
      const { setTimeout } = window;
      window.setTimeout = (run, ...rest) =>
        run.name === 'connect' ? void (window.reconnect = run) : setTimeout(run, ...rest);
      Package.autoupdate.Autoupdate._clientVersions.watch(() => (window.heardOfSave = true), {
        skipInitial: true,
      });
      window.updateSocket.close();
    });
    await until(async () => (await tab.runtime()).info.server === 'disconnected');
    app.folder.touch('cases/counter/b.js');
    await tab.until(() => window.heardOfSave && window.reconnect !== undefined);
    assert.equal((await tab.update(() => tab.evaluate(() => window.reconnect()))).outcome, 'hot');
    assert.equal((await tab.runtime()).info.server, 'connected');
  });

  it('keeps a forced accept through re-runs and reloads, and a forced decline until it is cleared', async (t) => {
    const tab = await open(t, 'diamond');
    const panel = await openPanel(tab);
    await panel.select('diamond/e.js');
    await panel.click('Force accept');
    await panel.sees('accept e.js', '.toolbar');
    assert.equal(
      (await save(app, tab, 'cases/diamond/e.js')).reason,
      '/cases/diamond/e.js (forced) accepts the update, so 1 module re-runs.',
    );
    assert.equal((await save(app, tab, 'cases/diamond/e.js')).outcome, 'hot');

    await tab.call('force', '/cases/diamond/a.js', 'decline');
    const declined = await save(app, tab, 'cases/diamond/a.js');
    assert.deepEqual(
      [declined.outcome, declined.reason],
      ['reload', 'An override forces /cases/diamond/a.js to decline updates.'],
    );
    assert.equal((await save(app, tab, 'cases/diamond/e.js')).outcome, 'hot');
    assert.equal((await tab.module('/cases/diamond/a.js')).ownPolicy, 'accept');

    await panel.click('Clear overrides');
    await panel.sees('No overrides', '.toolbar');
    assert.equal((await save(app, tab, 'cases/diamond/a.js')).outcome, 'hot');
  });

  it('reloads through hot code push, so that migrated state survives', async (t) => {
    const tab = await open(t);
    await tab.page.click('#timer button');
    await tab.until(() => document.querySelector('#tally').textContent === 'Cups so far: 1');
    const panel = await openPanel(tab);
    const update = await tab.update(() => panel.click('Reload the page'));
    assert.deepEqual([update.trigger, update.reason], ['user', 'You asked Hotscope to reload the page.']);
    await untilListening(tab);
    assert.equal(await tab.evaluate(() => document.querySelector('#tally').textContent), 'Cups so far: 1');
    assert.equal((await tab.runtime()).updates.length, 1);
  });

  it('holds updates, and applies them in order', async (t) => {
    const tab = await open(t, 'counter');
    const panel = await openPanel(tab);
    await panel.choose('Hold updates', 'all');
    await until(async () => (await tab.call('snapshot')).hold === 'all');
    for (const step of [2, 3]) {
      const held = await tab.update(() =>
        app.folder.write({ 'cases/counter/b.js': `export const step = ${step};` }),
      );
      assert.deepEqual([held.outcome, held.expected, held.changed], ['held', 'hot', ['/cases/counter/b.js']]);
    }
    const stepsRun = () =>
      tab.evaluate(() => window.journal.filter(([what]) => what === 'a').map(([, step]) => step));
    assert.deepEqual(await stepsRun(), [1]);
    await panel.click('Apply');
    await eventually(async () => assert.deepEqual(await stepsRun(), [1, 2, 3]));
    assert.deepEqual(
      (await tab.runtime()).updates.map(({ outcome }) => outcome),
      ['hot', 'hot'],
    );
  });

  it('holds both kinds of reload, and lets hot updates through until then', async (t) => {
    const tab = await open(t);
    await tab.call('hold', 'reloads');
    await tab.evaluate(() => (window.form = 'half filled'));
    assert.equal((await save(app, tab, 'imports/tally.js')).outcome, 'hot');
    for (const change of [
      () => app.folder.touch('imports/mount.js'),
      () => app.folder.write({ 'public/note.txt': 'newer' }),
    ]) {
      const held = await tab.update(change);
      assert.deepEqual([held.outcome, held.expected], ['held', 'reload']);
    }
    assert.equal(await tab.evaluate(() => window.form), 'half filled');
    await tab.evaluate(() => void __HOTSCOPE__.hold(false));
    await tab.until(() => window.form === undefined);
    assert.deepEqual(
      (await tab.runtime()).updates.map(({ outcome }) => outcome),
      ['hot', 'reload', 'reload'],
    );
  });

  it('ends on the newest code after two saves in quick succession', async (t) => {
    const tab = await open(t, 'counter');
    const from = app.log.length;
    app.folder.write({ 'cases/counter/b.js': 'export const step = 10;' });
    await app.logs(/Client modified/, from);
    app.folder.write({ 'cases/counter/b.js': 'export const step = 11;' });
    await tab.until(() => window.journal.at(-1)[1] === 11);
    assert.ok((await tab.runtime()).updates.every(({ outcome }) => outcome === 'hot'));
  });

  it('predicts what this Meteor does with each graph of the fixture, twice over', async (t) => {
    const graphs = readFileSync(new URL('../fixtures/propagation.jsonl', import.meta.url), 'utf8')
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line));
    const tab = await openWithSocket(t, '');
    const results = await tab.evaluate(async (all) => {
      let reloads = 0;
      Package.reload.Reload._reload = () => reloads++;
      const rounds = [];
      for (const [index, { entries, imports, hot, changed }] of all.entries()) {
        const idOf = (name) => `/graph${index}/${name}.js`;
        const codeOf = (name) => `function (require, exports, module) {
          ${imports[name].map((each) => `require('${idOf(each)}');`).join('')}
          ${hot[name] ? `module.hot.${hot[name]}();` : ''} window.ran.push('${idOf(name)}'); }`;
        window.ran = [];
        const files = Object.keys(imports).map((name) => [`${name}.js`, (0, eval)(`(${codeOf(name)})`)]);
        const require = Package.modules.meteorInstall({ [`graph${index}`]: Object.fromEntries(files) });
        entries.forEach((name) => require(idOf(name)));
        // A re-run changes the order of importers, and with it what the next save does.
        for (const names of [changed, Object.keys(imports).slice(-1)]) {
          const { outcome, reruns } = await __HOTSCOPE__.predict(...names.map(idOf));
          const changedFiles = names.map((name) => ({
            path: idOf(name),
            content: { code: codeOf(name), map: {} },
          }));
          const changeSets = [
            { id: `test-${rounds.length}`, reloadable: true, changedFiles, addedFiles: [] },
          ];
          [reloads, window.ran] = [0, []];
          window.updateSocket.dispatchEvent(
            new MessageEvent('message', { data: JSON.stringify({ type: 'changes', changeSets }) }),
          );
          await new Promise((resolve) => setTimeout(resolve));
          rounds.push({
            predicted: [outcome, reruns.sort()],
            real: [reloads > 0 ? 'reload' : 'hot', window.ran.sort()],
          });
        }
      }
      return rounds;
    }, graphs);
    assert.deepEqual(
      results.map(({ predicted }) => predicted),
      results.map(({ real }) => real),
    );
    assert.deepEqual(
      results.filter((_, round) => round % 2 === 0).map(({ real }) => real[0]),
      graphs.map(({ meteor }) => meteor.outcome),
    );
  });

  it('leaves the app to behave as it does without the extension', async (t) => {
    const tabs = [
      await open(t, 'counter'),
      await AppPage.open(t, browser(), `${app.url}?counter`, { agent: false }),
    ];
    assert.deepEqual(await Promise.all(tabs.map((tab) => tab.evaluate('typeof __HOTSCOPE__'))), [
      'object',
      'undefined',
    ]);
    await untilListening(tabs[1]);
    const logs = tabs.map(({ page }) => {
      const lines = [];
      page.on(
        'console',
        (message) => /^HMR: (?!connected)|hotscope/.test(message.text()) && lines.push(message.text()),
      );
      return lines;
    });
    const onBoth = (work) => Promise.all(tabs.map(work));
    const expectAlike = async () => {
      const [inspected, plain] = await onBoth((tab) =>
        tab.evaluate(() => [window.journal, document.body.innerText, Object.keys(Package)]),
      );
      assert.deepEqual(inspected, plain);
    };

    for (const step of [20, 21]) {
      app.folder.write({
        'cases/counter/b.js': `export const step = ${step} + (typeof meteorInstall).length;`,
      });
      await onBoth((tab) =>
        tab.until((wanted) => window.journal.at(-1)[1] === wanted, step + 'function'.length),
      );
      await expectAlike();
    }
    app.folder.touch('imports/mount.js');
    await onBoth((tab) => tab.until(() => window.journal.length === 1).then(() => untilListening(tab)));
    await expectAlike();
    assert.equal(logs[1].length, 3);
    assert.deepEqual(logs[0], logs[1]);
    assert.deepEqual(
      tabs.flatMap(({ errors }) => errors),
      [],
    );
  });
});

describe('leftovers', () => {
  const PLANTED = [
    'listener 2',
    'interval 3',
    'node 4',
    'computation 5',
    'subscription 6',
    'cursor observer 7',
    'interval 8',
    'node 9',
  ];
  const planted = (shift) =>
    PLANTED.map((leak) => leak.replace(/\d+$/, (line) => `/cases/leaky/a.js:${Number(line) + shift}`));

  it('finds each planted leak of each old instance at its line, and stops them', async (t) => {
    const tab = await open(t, 'leaky');
    assert.deepEqual(await leaksOf(tab), []);
    for (let saves = 0; saves < 3; saves++)
      await tab.update(() => app.folder.replace('cases/leaky/a.js', 'import', '\nimport'));
    assert.deepEqual(await leaksOf(tab), [0, 1, 2].flatMap(planted).sort());

    const running = () => tab.evaluate(() => Object.values(Meteor.connection._subscriptions).length);
    const before = await running();
    const panel = await openPanel(tab);
    await panel.click('Cleanup');
    for (const kind of ['subscription', 'computation', 'cursor observer']) {
      await panel.select(kind);
      await panel.click('Stop now');
      await until(async () => (await leaksOf(tab)).filter((leak) => leak.startsWith(kind)).length === 2);
    }
    assert.equal(await running(), before - 1);
  });

  it('finds none in a module that cleans up', async (t) => {
    const tab = await open(t, 'tidy');
    for (let reruns = 0; reruns < 3; reruns++)
      assert.equal((await tab.call('rerun', '/cases/tidy/a.js')).outcome, 'hot');
    assert.deepEqual(await leaksOf(tab), []);
  });

  it('finds none in Blaze templates and React components after twenty saves', async (t) => {
    const tab = await open(t, 'views');
    for (let saves = 1; saves <= 20; saves++) {
      app.folder.replace('cases/views/clock.html', `Clock ${saves - 1}`, `Clock ${saves}`);
      app.folder.replace('cases/views/ticker.jsx', `Ticker ${saves - 1}`, `Ticker ${saves}`);
      for (const name of ['menu.js', 'timer.jsx', 'tally.js']) app.folder.touch(`imports/${name}`);
      await tab.until((n) => new RegExp(`Clock ${n} [^]*Ticker ${n}`).test(document.body.textContent), saves);
      await until(async () => (await tab.module('/imports/tally.js')).runs === saves + 1);
    }
    assert.deepEqual([...new Set((await tab.runtime()).updates.map(({ outcome }) => outcome))], ['hot']);
    assert.equal((await tab.module('/imports/menu.js')).runs, 21);
    assert.deepEqual(await leaksOf(tab), []);
  });

  it('re-runs a module, runs a handler now, and never reloads for a re-run', async (t) => {
    const tab = await open(t, 'counter');
    assert.deepEqual(stepsOf(await tab.call('rerun', '/cases/counter/b.js')), [
      'dispose /cases/counter/b.js',
      'dispose /cases/counter/a.js',
      'run /cases/counter/b.js',
      'run /cases/counter/a.js',
    ]);
    const panel = await openPanel(tab);
    await panel.click('Cleanup');
    await panel.select('counter/a.js');
    await panel.click('Run now');
    await until(async () => (await tab.module('/cases/counter/a.js')).disposeHandlers.length === 0);
    await tab.call('rerun', '/cases/counter/a.js');
    assert.equal((await tab.call('rerun', '/imports/mount.js')).outcome, 'reload');

    const journal = await tab.evaluate(() => window.journal);
    assert.deepEqual(
      journal.map(([what]) => what),
      ['a', 'dispose', 'a', 'dispose', 'a'],
    );
    assert.deepEqual(journal.at(-1)[2], { step: journal[0][1] });
    assert.equal((await save(app, tab, 'cases/counter/a.js')).outcome, 'hot');
  });

  it('lets a library accept and dispose for its caller with hotscope/hot', async (t) => {
    const tab = await open(t, 'library');
    for (const [before, after] of [
      ['first', 'second'],
      ['second', 'third'],
    ]) {
      assert.equal(
        (await tab.update(() => app.folder.replace('cases/library/a.js', before, after))).outcome,
        'hot',
      );
      assert.deepEqual(
        await tab.evaluate(() => ((window.pings = []), dispatchEvent(new Event('ping')), window.pings)),
        [after],
      );
    }
    const { policySetBy, disposeHandlers } = await tab.module('/cases/library/a.js');
    assert.deepEqual(
      [policySetBy, disposeHandlers[0].registeredBy],
      ['hotscope/hot', '/cases/library/library.js'],
    );
    assert.deepEqual(await leaksOf(tab), []);
  });

  it('is audited from the command line', () => {
    const command = [builtFile('node/cli.js'), 'audit', app.url, '--json'];
    const { status, stdout, stderr } = spawnSync(process.execPath, command, { encoding: 'utf8' });
    assert.equal(status, 1, stdout + stderr);
    const [{ leaks }] = JSON.parse(stdout).runtimes;
    assert.deepEqual(
      [...new Set(leaks.map((leak) => `${leak.kind} ${placeOf(leak)}`))],
      ['computation /imports/title.js:5'],
    );
  });
});

describe('dynamic imports', () => {
  it('lists modules before they are fetched, then the request and who asked', async (t) => {
    const tab = await open(t);
    const advice = async () => (await tab.runtime()).dynamic.filter(({ id }) => id.startsWith('/imports/'));
    assert.deepEqual(
      (await advice()).map(({ id, hash, state }) => [id, hash.length, state]),
      [
        ['/imports/advice.js', 40, 'not-fetched'],
        ['/imports/temperatures.js', 40, 'not-fetched'],
      ],
    );
    await tab.page.click('#advise');
    await tab.until(() => document.querySelector('#advice').textContent);
    const fetched = await advice();
    assert.deepEqual(
      fetched.map(({ state, cached, askedBy }) => [state, cached, askedBy]),
      Array(2).fill(['network', false, ['/imports/menu.js']]),
    );
    const { requests } = await tab.runtime();
    assert.deepEqual(
      requests.map(({ modules, bytes }) => [modules.length, bytes]),
      [[2, fetched[0].size + fetched[1].size]],
    );
    assert.equal((await save(app, tab, 'imports/temperatures.js')).outcome, 'hot');

    const panel = await openPanel(tab);
    await panel.click('Dynamic imports');
    await panel.sees('Meteor caches dynamic modules only in production');
  });

  it('finds the lines of a dynamic module, with an accent in its name', async (t) => {
    const tab = await open(t, 'lazy');
    await tab.evaluate(() => window.loadLazy().then(() => {}));
    await tab.runtime();
    for (let saves = 0; saves < 2; saves++) await save(app, tab, 'cases/lazy/café.js');
    assert.deepEqual(await leaksOf(tab), Array(2).fill('interval /cases/lazy/café.js:2'));
  });
});

describe('a restarted server', () => {
  it('is named as the cause, and the page ends on the newest code', async (t) => {
    const tab = await open(t, 'counter');
    await app.stop();
    await until(async () => (await tab.runtime()).info.server === 'disconnected');
    await app.start();
    await until(async () =>
      (await tab.runtime()).info.notices.some(({ text }) => text.includes('was restarted')),
    );
    assert.match((await tab.call('predict', '/cases/counter/b.js')).reason, /was restarted/);

    const update = await tab.update(() => {
      app.folder.write({ 'cases/counter/b.js': 'export const step = 30;' });
      return tab.evaluate(() => Meteor.reconnect());
    });
    assert.deepEqual([update.outcome, update.trigger], ['reload', 'server']);
    assert.match(update.reason, /server was restarted/);
    await tab.until(() => window.journal.at(-1)[1] === 30);
  });
});
