/* global Meteor */
import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { until } from '../../support/until.js';

export function restartSuite({ app, open }) {
  describe('a restarted server', () => {
    it('is named as the cause, and the page ends on the newest code', async (t) => {
      const tab = await open(t, 'counter');
      // A fresh build may have another version for the same files, and the page would reload before we have looked.
      await tab.evaluate(() => Meteor.disconnect());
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
}
