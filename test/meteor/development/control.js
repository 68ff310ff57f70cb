import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { eventually, until } from '../../support/until.js';
import { openPanel, save, untilListening } from '../meteor-tab.js';

export function controlSuite({ app, open }) {
  describe('overrides, holding and reloading', () => {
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
        assert.deepEqual(
          [held.outcome, held.expected, held.changed],
          ['held', 'hot', ['/cases/counter/b.js']],
        );
      }
      const stepsRerun = () =>
        tab.evaluate(() =>
          window.journal
            .slice(1)
            .filter(([what]) => what === 'a')
            .map(([, step]) => step),
        );
      assert.deepEqual(await stepsRerun(), []);
      await panel.click('Apply');
      await eventually(async () => assert.deepEqual(await stepsRerun(), [2, 3]));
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
  });
}
