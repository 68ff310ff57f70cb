/* global Meteor */
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { describe, it } from 'node:test';
import { builtFile } from '../../../common/node/package-root.ts';
import { until } from '../../support/until.js';
import { leaksOf, openPanel, placeOf, save } from '../meteor-tab.js';

export function leftoversSuite({ app, open }) {
  describe('leftovers', () => {
    const stepsOf = ({ steps }) => steps.map(({ action, module }) => `${action} ${module}`);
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
        await tab.until(
          (n) => new RegExp(`Clock ${n} [^]*Ticker ${n}`).test(document.body.textContent),
          saves,
        );
        await until(async () => {
          const { runs } = await tab.module('/imports/tally.js');
          if (runs === saves + 1) return true;
          const last = (await tab.runtime()).updates
            .slice(-3)
            .map(({ outcome, changed }) => [outcome, changed]);
          throw new Error(`${runs} runs after ${saves} saves. The last updates: ${JSON.stringify(last)}`);
        });
      }
      assert.deepEqual([...new Set((await tab.runtime()).updates.map(({ outcome }) => outcome))], ['hot']);
      assert.equal((await tab.module('/imports/menu.js')).runs, 21);
      assert.deepEqual(await leaksOf(tab), []);
    });

    it('finds subscriptions to an emitter, through an imported function, and through jQuery', async (t) => {
      const tab = await open(t, 'stores');
      await tab.call('rerun', '/cases/stores/a.js');
      assert.deepEqual(await leaksOf(tab), [
        'listener /cases/stores/a.js:4',
        'subscription /cases/stores/a.js:2',
        'subscription /cases/stores/a.js:3',
      ]);
    });

    it('finds a computation that a template started, once its view is gone', async (t) => {
      const tab = await open(t, 'blaze');
      await tab.call('rerun', '/cases/blaze/imported.js');
      await tab.until('bellsCreated === 2');
      assert.deepEqual(await leaksOf(tab), ['computation /cases/blaze/imported.js:5']);
    });

    it('finds a second event map, callback and view, and the offered code ends each', async (t) => {
      const tab = await open(t, 'blaze');
      const rerunBoth = async (page) => {
        for (const name of ['global', 'render']) await page.call('rerun', `/cases/blaze/${name}.js`);
      };
      const ring = (page) =>
        page.evaluate(() => {
          window.rings = [];
          const bells = [...document.querySelectorAll('.bell')];
          bells.at(-1).click();
          return [bells.length, window.rings.sort()];
        });
      await rerunBoth(tab);
      assert.deepEqual(await ring(tab), [2, ['global', 'global', 'imported']]);
      assert.deepEqual(await leaksOf(tab), [
        'event map /cases/blaze/global.js:1',
        'template callback /cases/blaze/global.js:2',
        'view /cases/blaze/render.js:1',
      ]);

      const fixes = new Map((await tab.runtime()).leaks.map(({ module, fix }) => [module.slice(1), fix]));
      for (const [name, fix] of fixes)
        await tab.update(() => app.folder.write({ [name]: `${app.folder.read(name)}${fix}\n` }));
      const cured = await until(async () => {
        const fresh = await open(t, 'blaze');
        return (await fresh.module('/cases/blaze/render.js')).disposeHandlers.length > 0 && fresh;
      });
      await rerunBoth(cured);
      assert.deepEqual(await ring(cured), [1, ['global', 'imported']]);
      assert.deepEqual(await leaksOf(cured), []);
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
}
