import assert from 'node:assert/strict';
import { it } from 'node:test';
import { RAN } from '../support/running-app.js';

export function webpackSuite({ open }) {
  it('names the importer that declines an import', async (t) => {
    const running = await open(t, {
      'main.js': `import './view.js';`,
      'view.js': `import './store.js'; HOT.accept(); HOT.decline('./store.js');`,
      'store.js': RAN('store'),
    });
    const { outcome, reason } = await running.save('store.js');
    assert.deepEqual(
      [outcome, reason],
      ['reload', 'The update travels /store.js → /view.js, and /view.js declines it.'],
    );
  });

  it('says that a dispose handler that throws has jammed the runtime', async (t) => {
    const running = await open(t, {
      'main.js': `import './view.js';`,
      'view.js': `HOT.accept();\nHOT.dispose(() => { throw new Error('no'); });`,
    });
    assert.equal((await running.tab.call('rerun', '/view.js')).outcome, 'failed');
    const [error] = (await running.save('view.js')).errors;
    assert.deepEqual([error.action, error.module], ['dispose', '/view.js']);
    assert.match((await running.save('view.js')).reason, /takes no other until the page is reloaded/);
  });

  it('explains and holds reloads where hot module replacement is off', async (t) => {
    const files = { 'main.js': `import './view.js';`, 'view.js': RAN('view') };
    const running = await open(t, files, { config: { devServer: { hot: false } } });
    const { tab } = running;
    const main = await tab.module('/main.js');
    assert.deepEqual([main.entry, main.imports], [true, ['/view.js']]);
    assert.equal((await tab.call('predict', '/view.js')).outcome, 'reload');
    await assert.rejects(tab.call('force', '/view.js', 'accept'), /is off/);

    await tab.call('hold', true);
    assert.equal((await running.save('view.js')).outcome, 'held');
    await running.reloadBy(() => tab.call('hold', false));
    const [{ outcome, changed, reason }] = await running.updates();
    assert.deepEqual([outcome, changed], ['reload', ['/view.js']]);
    assert.match(reason, /is off/);
  });

  it('does not call an update hot that the client has ignored', async (t) => {
    const files = { 'main.js': `import './view.js';`, 'view.js': RAN('view') };
    const running = await open(t, files, { config: { devtool: 'eval', devServer: { hot: 'only' } } });
    const { outcome, reason } = await running.save('view.js');
    assert.deepEqual([outcome, await running.ran()], ['failed', []]);
    assert.match(reason, /ignores such an update/);
    assert.match((await running.tab.runtime()).info.notices[0].code, /devtool/);
  });
}
