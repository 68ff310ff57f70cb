import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { leaksOf, openPanel, save } from '../meteor-tab.js';

export function dynamicImportsSuite({ app, open }) {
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
}
