/* global Package */
import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { eventually, until } from '../../support/until.js';
import { openPanel, openWithSocket, placeOf, save, untilListening } from '../meteor-tab.js';

export function updatesSuite({ app, browser, open }) {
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
      await panel.sees('Let /imports/mount.js only start the app', '.details');
      assert.deepEqual(update.suggestions, []);
      await panel.click('Modules');
      await panel.select('mount.js');
      await panel.click('Force accept');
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

    it('shows as ignored the save of a JSON file, which Meteor neither applies nor reloads for', async (t) => {
      const tab = await open(t, 'unsent');
      assert.match(
        (await tab.call('predict', '/cases/unsent/data.json')).reason,
        /because it is a JSON file/,
      );
      const update = await tab.update(() => app.folder.replace('cases/unsent/data.json', '1', '2'));
      assert.equal(update.outcome, 'ignored');
      assert.match(update.reason, /without any file, as it does when a JSON file changes/);
      assert.equal((await save(app, tab, 'imports/tally.js')).outcome, 'hot');
      assert.deepEqual(await tab.evaluate(() => window.data), { value: 1 });
    });

    it('says that the server could not send a change', async (t) => {
      const tab = await open(t, 'unsent');
      const edit = (before, after) => () => app.folder.replace('cases/unsent/a.js', before, after);
      const changes = [
        [edit("import './extra.js';", ''), /\/cases\/unsent\/extra\.js left the bundle/],
        [edit('window', "import './more.json'; window"), /\/cases\/unsent\/more\.json joined the bundle/],
        [
          edit("import './late.js';", "import('./late.js');"),
          /late\.js left the bundle or became a dynamic import/,
        ],
        [edit('window', "import 'react/jsx-runtime'; window"), /could not send this change .* npm/],
        [() => app.folder.touch('../linked/index.js'), /could not send this change .* npm/],
        [
          () => app.folder.replace('client/main.html', '<title>', '<title>My '),
          /could not send this change .* <head>/,
        ],
        [() => app.folder.write({ 'public/note.txt': 'new' }), /could not send this change .* public file/],
        [
          () => app.folder.replace('settings.json', '1', '2'),
          /could not send this change .* public settings/,
        ],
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
      assert.equal(
        removal.reason,
        'The server could not send a change to the package local:hot as an update.',
      );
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
      const tab = await openWithSocket(t, browser(), app, 'counter');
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

    it('ends on the newest code after two saves in quick succession', async (t) => {
      const tab = await open(t, 'counter');
      const from = app.log.length;
      app.folder.write({ 'cases/counter/b.js': 'export const step = 10;' });
      await app.logs(/Client modified/, from);
      app.folder.write({ 'cases/counter/b.js': 'export const step = 11;' });
      await tab.until(() => window.journal.at(-1)[1] === 11);
      // If Meteor's answer for the first build holds both saves, that for the second is empty, and it reloads.
      const unexplained = (await tab.runtime()).updates.filter(
        ({ outcome, reason }) => outcome !== 'hot' && !reason.includes('no record of what changed'),
      );
      assert.deepEqual(unexplained, []);
    });
  });
}
