import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { showPanel } from '../../../tools/browser/devtools.ts';
import { eventually } from '../../support/until.js';
import { openPanel, placeOf } from '../meteor-tab.js';

export function modulesSuite({ app, open }) {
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
      assert.equal(
        placeOf((await tab.module('/imports/tally.js')).disposeHandlers[0]),
        '/imports/tally.js:15',
      );
    });

    it("opens the user's line in Sources, for the first code and for an update's", async (t) => {
      const tab = await open(t);
      const panel = await openPanel(tab);
      await panel.click('Cleanup');
      await panel.click('tally.js:15');
      await eventually(async () =>
        assert.match(
          await panel.lineAtCursor('/imports/tally.js'),
          /module\.hot\.dispose\(function stopCounting/,
        ),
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
        assert.match(await panel.lineAtCursor('/imports/tally.js?updated'), /module\.hot\.dispose\($/),
      );
    });
  });
}
