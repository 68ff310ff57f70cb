import { expect } from 'chai';
import { GraphRuntime, memoryStorage, useQuietConsole } from '../support/graph-runtime.js';

const graph = { imports: { main: ['a', 'b'], a: [], b: [] }, hot: { a: 'accept', b: 'accept' } };

describe('what the agent does for every adapter', () => {
  useQuietConsole();

  it('records an error once, though each importer passes it on', async () => {
    const { inspected } = await GraphRuntime.start(graph);
    const error = new Error('No');
    const apply = () => {
      for (const id of ['a', 'main']) inspected.host.updates.threw('run', id, error);
      for (const id of ['a', 'a', 'b']) inspected.host.updates.threw('fetch', id, 'gone');
    };
    for (let update = 0; update < 2; update++) {
      const { errors } = await inspected.host.updates.receive({ trigger: 'save', changed: ['a'], apply });
      expect(errors.map(({ action, module }) => `${action} ${module}`)).to.eql([
        'run a',
        'fetch a',
        'fetch b',
      ]);
    }
  });

  it('keeps invalidate() from the runtime in a re-run, and under a forced accept', async () => {
    const { inspected, api } = await GraphRuntime.start(graph);
    const heard = [];
    const apply = () => void heard.push(inspected.host.updates.invalidated('a'));
    const save = () => inspected.host.updates.receive({ trigger: 'save', changed: ['a'], apply });
    await save();
    await inspected.queue.rerun(['a'], apply);
    await api.force('a', 'accept');
    await save();
    expect(heard).to.eql([true, false, false]);
  });

  it("keeps its notice of blocked storage beside the adapter's own", async () => {
    const storage = { ...memoryStorage(), setItem: () => expect.fail('Full') };
    const app = await GraphRuntime.start(graph, { storage });
    await app.api.force('a', 'decline');
    for (const text of ['One', 'Two']) app.inspected.status.notify('own', { topic: 'dynamic', text });
    const { notices } = (await app.snapshot()).info;
    expect(notices.map(({ topic }) => topic)).to.eql(['modules', 'updates', 'dynamic']);
    expect(notices.at(-1).text).to.equal('Two');
  });

  it('refuses to run a handler twice', async () => {
    const app = await GraphRuntime.start(graph);
    const [{ id }] = (await app.snapshot()).modules.find((module) => module.id === 'a').disposeHandlers;
    const run = () =>
      app.agent.execute({ type: 'run-dispose-handler', runtime: 'hotscope', module: 'a', handler: id });
    await run();
    expect(await run().catch(({ message }) => message)).to.equal('That handler is no longer pending.');
    expect(app.log).to.eql(['dispose a']);
  });
});
