import { expect } from 'chai';
import { ACCEPT, cleanUpEach, loadPage } from './inspected-meteor.js';

// Tracker, subscriptions, cursors and Blaze are tested against the real ones, in test/meteor.

describe('what the modules of a Meteor app leave behind', () => {
  cleanUpEach();

  it('is found at the line of the instance that started it, also from Meteor.startup', async () => {
    const body = `${ACCEPT} Package.meteor.Meteor.startup(() => addEventListener('left', () => journal.push('heard')));`;
    const { meteor, runtime, execute } = loadPage({ files: { '/main.js': body } });
    for (const blankLines of ['\n', '\n\n']) {
      meteor.save({ '/main.js': blankLines + body });
      await runtime();
      meteor.startupCallbacks.pop()();
    }
    const { leaks } = await runtime();
    expect(
      leaks.map(({ kind, instance, location }) => [kind, instance, location.file, location.line]),
    ).to.eql([
      ['listener', 1, '/main.js', 1],
      ['listener', 2, '/main.js', 2],
    ]);
    for (const { id } of leaks) await execute({ type: 'stop-leak', leak: id });
    dispatchEvent(new Event('left'));
    expect(globalThis.journal).to.eql(['heard']);
  });

  it('includes a subscription through an imported function, also for its first importer', async () => {
    const { api, runtime } = loadPage({
      files: {
        '/main.js': `${ACCEPT} let subscribe; module.link('./bus.js', { subscribe(value) { subscribe = value; } }, 0);
          subscribe(() => {}); module.hot.dispose(subscribe(() => {}));`,
        '/bus.js': `module.export({ subscribe: () => subscribe }); const all = new Set();
          function subscribe(listener) { all.add(listener); return () => all.delete(listener); }`,
      },
    });
    await api.rerun('/main.js');
    expect((await runtime()).leaks.map(({ label }) => label)).to.eql(['subscribe(…)']);
  });

  it('is not what they hand on in hot.data, nor what a hook started', async () => {
    const { api, runtime } = loadPage({
      entries: ['/hooks.js', '/main.js'],
      files: {
        '/hooks.js': "module.hot.onRequire({ after() { addEventListener('hooked', () => {}); } });",
        '/main.js': `${ACCEPT} const channel = module.hot.data?.channel ?? new BroadcastChannel('kept');
          module.hot.dispose((data) => (data.channel = channel));`,
      },
    });
    for (let reruns = 0; reruns < 2; reruns++) expect((await api.rerun('/main.js')).outcome).to.equal('hot');
    expect((await runtime()).leaks).to.eql([]);
  });

  it('can be disposed of now, once, and what the handler wrote still reaches the next instance', async () => {
    const { api, module, execute } = loadPage({
      files: {
        '/main.js': `${ACCEPT} journal.push(module.hot.data);
          module.hot.dispose((data) => { data.early = true; journal.push('disposed'); });`,
      },
    });
    const [{ id }] = (await module('/main.js')).disposeHandlers;
    const runNow = () => execute({ type: 'run-dispose-handler', module: '/main.js', handler: id });
    await runNow();
    expect((await module('/main.js')).disposeHandlers).to.eql([]);
    expect(await runNow().catch(String)).to.match(/no longer pending/);
    await api.rerun('/main.js');
    expect(globalThis.journal).to.eql([null, 'disposed', { early: true }]);
  });
});
