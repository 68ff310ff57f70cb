import { expect } from 'chai';
import sinon from 'sinon';
import { GraphRuntime, memoryStorage, useQuietConsole } from '../support/graph-runtime.js';

const graph = {
  imports: { main: ['a', 'b', 'plain'], a: [], b: [], plain: [] },
  hot: { a: 'accept', b: 'accept' },
};
const outcomes = async (app) =>
  (await app.updates()).map(({ outcome, expected }) => (expected ? `${outcome} ${expected}` : outcome));
const notice = () => document.querySelector('hotscope-held')?.shadowRoot;

describe('holding updates', () => {
  useQuietConsole();
  afterEach(() => document.querySelector('hotscope-held')?.remove());

  it('keeps them waiting with their predicted outcomes, and applies them in order', async () => {
    const app = await GraphRuntime.start(graph);
    await app.api.hold(true);
    for (const id of ['b', 'a', 'b', 'plain']) await app.save([id]);
    expect(await outcomes(app)).to.deep.equal(['held hot', 'held hot', 'held hot', 'held reload']);
    expect([app.log, app.reloadPage.called]).to.deep.equal([[], false]);

    await app.api.hold(false);
    expect(app.names('run')).to.deep.equal(['b', 'a', 'b']);
    expect(await outcomes(app)).to.deep.equal(['hot', 'hot', 'hot', 'reload']);
  });

  it('predicts again when an override changes, and still waits for the user', async () => {
    const app = await GraphRuntime.start(graph);
    await app.api.hold('reloads');
    await app.save(['plain']);
    await app.api.force('plain', 'accept');
    expect(await outcomes(app)).to.deep.equal(['held hot']);

    await app.agent.execute({ type: 'apply-held' });
    expect([app.names('run'), app.reloadPage.called, app.agent.holdMode]).to.deep.equal([
      ['plain'],
      false,
      'reloads',
    ]);
  });

  it('lets hot updates through until one would reload, and none past that one', async () => {
    const app = await GraphRuntime.start(graph);
    await app.api.hold('reloads');
    for (const id of ['a', 'plain', 'b']) await app.save([id]);
    expect(await outcomes(app)).to.deep.equal(['hot', 'held reload', 'held hot']);
  });

  it('says so in the page while no panel does, with a button that ends the hold', async () => {
    const app = await GraphRuntime.start(graph);
    await app.api.hold(true);
    await app.save(['a']);
    expect(notice().textContent).to.contain('Hotscope is holding 1 update.');

    notice().querySelector('button').click();
    await app.inspected.queue.drain();
    expect([app.names('run'), notice()]).to.deep.equal([['a'], undefined]);
  });

  it('records that a reload overtook what was held', async () => {
    const storage = memoryStorage();
    const before = await GraphRuntime.start(graph, { storage });
    await before.api.hold(true);
    await before.save(['a']);
    await before.api.reload();

    const after = await GraphRuntime.start(graph, { storage });
    expect((await after.updates()).map(({ outcome, reason }) => [outcome, reason])).to.deep.equal([
      ['reload', 'It was held until the page reloaded, and the reload brought the new code.'],
      ['reload', 'You asked Hotscope to reload the page.'],
    ]);
  });
});

describe('rerun', () => {
  useQuietConsole();

  it('runs a module again as if it were saved', async () => {
    const app = await GraphRuntime.start(graph);
    expect(await app.api.rerun('a')).to.deep.include({ outcome: 'hot', trigger: 'rerun', changed: ['a'] });
    expect(app.log).to.deep.equal(['dispose a', 'run a']);
  });

  it('never reloads', async () => {
    const app = await GraphRuntime.start(graph);
    expect(await app.api.rerun('plain')).to.deep.include({
      outcome: 'reload',
      blockedBy: [['plain', 'main']],
    });
    expect(app.log).to.deep.equal([]);
    sinon.assert.notCalled(app.reloadPage);
  });
});
