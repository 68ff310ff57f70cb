import { expect } from 'chai';
import sinon from 'sinon';
import { GraphRuntime, memoryStorage, useQuietConsole } from '../support/graph-runtime.js';

const graph = { imports: { main: ['a'], a: [] }, hot: { a: 'decline' } };
const refusalOf = (promise) =>
  promise.then(
    () => 'resolved',
    ({ message }) => message,
  );

describe('__HOTSCOPE__', () => {
  useQuietConsole();

  it("forces a policy over the module's own, through re-runs and reloads, until it is cleared", async () => {
    const storage = memoryStorage();
    const before = await GraphRuntime.start(graph, { storage });
    await before.api.force('a', 'accept');
    expect([(await before.save(['a'])).outcome, (await before.save(['a'])).outcome]).to.deep.equal([
      'hot',
      'hot',
    ]);

    const after = await GraphRuntime.start(graph, { storage });
    expect((await after.snapshot()).modules[1]).to.include({
      id: 'a',
      policy: 'accept',
      ownPolicy: 'decline',
    });
    await after.api.force('a', null);
    expect((await after.save(['a'])).outcome).to.equal('reload');
  });

  it('keeps the reason for a reload through that reload', async () => {
    const storage = memoryStorage();
    await (await GraphRuntime.start({ imports: graph.imports }, { storage })).save(['a']);
    const [update] = await (await GraphRuntime.start(graph, { storage })).updates();
    expect(update).to.deep.include({ changed: ['a'], outcome: 'reload', blockedBy: [['a', 'main']] });
    expect(update.suggestions[0].module).to.equal('a');
  });

  it('answers bad input with a sentence', async () => {
    const { api } = await GraphRuntime.start(graph);
    expect(await refusalOf(api.force('nope', 'accept'))).to.contain("This page has no module 'nope'");
    expect(await refusalOf(api.force('a', 'yes'))).to.contain("must be 'accept', 'decline' or null");
    expect(await refusalOf(api.predict())).to.contain('at least one module');
    expect(await refusalOf(api.hold('maybe'))).to.contain('takes true, false');
  });

  it('gives out copies', async () => {
    const app = await GraphRuntime.start(graph);
    (await app.snapshot()).modules[0].imports.length = 0;
    expect((await app.snapshot()).modules[0].imports).to.deep.equal(['a']);
  });

  it('lets an update through when the inspector itself fails', async () => {
    const app = await GraphRuntime.start({ ...graph, hot: { a: 'accept' } });
    sinon.stub(app.inspected.adapter, 'describeModule').throws(new Error('inspector bug'));
    sinon.stub(app.inspected.leaks, 'running').throws(new Error('inspector bug'));
    await app.save(['a']);
    expect(app.names('run')).to.deep.equal(['a']);
    sinon.assert.calledWithMatch(console.warn, 'The inspector failed');
  });

  it('goes on without storage, and says what that costs', async () => {
    const blocked = sinon.stub().throws(new DOMException('Blocked', 'SecurityError'));
    const app = await GraphRuntime.start(graph, { storage: { getItem: blocked, setItem: blocked } });
    await app.api.force('a', 'accept');
    expect((await app.save(['a'])).outcome).to.equal('hot');
    expect((await app.snapshot()).info.notices[0].text).to.contain('sessionStorage is full or blocked');
  });
});
