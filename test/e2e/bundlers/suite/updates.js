import assert from 'node:assert/strict';
import { it } from 'node:test';
import { until } from '../../../support/until.js';
import { RAN } from '../support/running-app.js';

const APP = {
  'main.js': `${RAN('main')} import './view.js'; import './x.js';`,
  'view.js': `${RAN('view')} import './leaf.js'; HOT.accept();`,
  'leaf.js': RAN('leaf'),
  'x.js': RAN('x'),
};

export function updatesSuite({ open, runtime }) {
  it('explains a hot update, and a reload after the page has gone', async (t) => {
    const running = await open(t, APP);
    assert.deepEqual((await running.tab.call('predict', '/leaf.js')).reruns, ['/leaf.js', '/view.js']);
    assert.deepEqual((await running.tab.call('predict', '/x.js')).blockedBy, [['/x.js', '/main.js']]);

    const hot = await running.save('leaf.js');
    assert.deepEqual([hot.outcome, hot.changed, hot.boundaries], ['hot', ['/leaf.js'], ['/view.js']]);
    assert.deepEqual(await running.ran(), ['leaf', 'view']);
    const runs = hot.steps.filter(({ action }) => action === 'run');
    assert.deepEqual(runs.map(({ module }) => module).sort(), ['/leaf.js', '/view.js']);

    await running.save('x.js');
    const [first, reload, ...others] = await running.updates();
    assert.deepEqual(
      [first.id, reload.outcome, reload.blockedBy, others],
      [hot.id, 'reload', [['/x.js', '/main.js']], []],
    );
    assert.match(reload.reason, /\/x\.js → \/main\.js and reaches the entry/);
    assert.equal(reload.suggestions[0].module, '/x.js');
  });

  it('forces accept and decline through re-runs and reloads, until they are cleared', async (t) => {
    const running = await open(t, APP);
    const { tab } = running;
    await tab.call('force', '/x.js', 'accept');
    await tab.call('force', '/view.js', 'decline');

    for (let round = 0; round < 2; round++) {
      for (let save = 0; save < 2; save++) {
        assert.equal((await running.save('x.js')).outcome, 'hot');
        assert.deepEqual(await running.ran(), ['x']);
      }
      const declined = await running.save('leaf.js');
      assert.deepEqual(declined.blockers, [{ chain: ['/leaf.js', '/view.js'], cause: 'forced-decline' }]);
    }

    await tab.call('force', '/x.js', null);
    await tab.call('force', '/view.js', null);
    assert.equal((await running.save('leaf.js')).outcome, 'hot');
    assert.equal((await running.save('x.js')).outcome, 'reload');
  });

  it('keeps an override and a re-run to its own tab', async (t) => {
    const running = await open(t, APP);
    const other = await running.openTab(running.tab.page.browser());
    await running.tab.call('force', '/x.js', 'accept');
    await running.tab.call('rerun', '/leaf.js');

    const there = await other.update(async () => assert.equal((await running.save('x.js')).outcome, 'hot'));
    assert.deepEqual([there.outcome, there.changed], ['reload', ['/x.js']]);
  });

  it('holds updates in a queue, and applies them in order', async (t) => {
    const running = await open(t, { ...APP, 'x.js': `${RAN('x')} HOT.accept();` });
    const { tab } = running;
    await tab.call('hold', true);
    await running.save('x.js');
    await running.save('leaf.js');
    await running.save('x.js', (text) => `${text} window.newest = true;`);
    assert.deepEqual(
      (await running.updates()).map(({ changed, outcome, expected }) => [changed, outcome, expected]),
      [['/x.js'], ['/leaf.js'], ['/x.js']].map((changed) => [changed, 'held', 'hot']),
    );
    assert.deepEqual(await running.ran(), []);

    await tab.call('hold', false);
    assert.deepEqual((await running.ran()).slice(0, 3), ['x', 'leaf', 'view']);
    assert.equal(await tab.evaluate('window.newest'), true);
    assert.deepEqual(
      (await running.updates()).map(({ outcome }) => outcome),
      ['hot', 'hot', 'hot'],
    );
  });

  it('holds only what would reload, which an override then makes hot', async (t) => {
    const running = await open(t, APP);
    const { tab } = running;
    await tab.call('hold', 'reloads');
    assert.equal((await running.save('leaf.js')).outcome, 'hot');
    const held = await running.save('x.js');
    assert.deepEqual([held.outcome, held.expected], ['held', 'reload']);
    assert.equal((await tab.call('rerun', '/view.js')).outcome, 'hot');

    await tab.call('force', '/x.js', 'accept');
    await tab.call('hold', false);
    assert.deepEqual(await running.ran(), ['view', 'x']);

    await tab.call('hold', 'reloads');
    assert.equal((await running.save('main.js')).outcome, 'held');
    await running.reloadBy(() => tab.call('hold', false));
    const { outcome, blockedBy } = (await running.updates()).at(-1);
    assert.deepEqual([outcome, blockedBy], ['reload', [['/main.js']]]);
  });

  it('re-runs a module as a save would, and never reloads for it', async (t) => {
    const running = await open(t, {
      ...APP,
      'view.js': `${APP['view.js']}
        window.handedOn = HOT.data?.count ?? 0;
        HOT.dispose((data) => { data.count = window.handedOn + 1; });`,
    });
    const { tab } = running;
    await tab.evaluate('window.ran = []');
    for (const id of ['/leaf.js', '/view.js']) assert.equal((await tab.call('rerun', id)).outcome, 'hot');
    assert.equal((await tab.call('rerun', '/x.js')).outcome, 'reload');
    assert.deepEqual(await running.ran(), ['leaf', 'view', 'view']);
    assert.equal(await tab.evaluate('handedOn'), 2);
    assert.equal((await tab.module('/view.js')).runs, 3);
    assert.equal((await running.save('leaf.js')).outcome, 'hot');
  });

  it('shows a module that throws as failed, at its line, and recovers', async (t) => {
    const running = await open(t, {
      'main.js': `import './view.js';`,
      'view.js': `HOT.accept(); import './books.js';`,
      'books.js': `// A collection\nif (window.books) throw new Error('books exists');\nwindow.books = [];`,
    });
    const isFailure = ({ outcome, errors }) => {
      assert.equal(outcome, 'failed');
      assert.deepEqual(
        errors.map(({ action, module, message, location }) => [
          action,
          module,
          message,
          location.file,
          location.line,
        ]),
        [['run', '/books.js', 'Error: books exists', '/books.js', 2]],
      );
    };
    if (runtime.reloadsAfterFailure) {
      await running.reloadBy(() => running.save('books.js'));
      assert.match((await running.updates())[1].reason, /answers a failed update with a reload/);
    } else {
      await running.save('books.js');
    }
    isFailure((await running.updates())[0]);

    const recovered = await running.save('books.js', () => `window.mended = true;`);
    assert.equal(recovered.outcome, 'hot');
    assert.equal(await running.tab.evaluate('window.mended'), true);
  });

  it('reports a re-run that throws, and leaves the page alone', async (t) => {
    const running = await open(t, {
      'main.js': `import './once.js'; import './view.js';`,
      'once.js': `HOT.accept();\nif (window.once) throw new Error('twice');\nwindow.once = true;`,
      'view.js': `HOT.accept();`,
    });
    const { outcome, errors } = await running.tab.call('rerun', '/once.js');
    assert.deepEqual([outcome, errors[0].module, errors[0].location.line], ['failed', '/once.js', 2]);
    assert.equal((await running.save('view.js')).outcome, 'hot');
  });

  if (runtime.kind !== 'vite') {
    it('says while the latest save does not compile', async (t) => {
      const { app, tab } = await open(t, APP);
      const compileError = async () => (await tab.runtime()).info.compileError;
      app.write({ 'leaf.js': 'export const = ;' });
      assert.match(await until(compileError), /^\.?\/leaf\.js[ -~]+Unexpected token[ -~]*$/);
      app.write({ 'leaf.js': 'export const mended = true;' });
      await until(async () => (await compileError()) === undefined);
    });
  }

  it('names a restart of the server as the reason for a reload', async (t) => {
    const running = await open(t, APP);
    await running.reloadBy(() => running.restart());
    const [{ outcome, trigger, reason }, ...others] = await running.updates();
    assert.deepEqual([outcome, trigger, others], ['reload', 'server', []]);
    assert.match(reason, /restarted/);
  });
}
