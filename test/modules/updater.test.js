import { expect } from 'chai';
import fc from 'fast-check';
import sinon from 'sinon';
import { natives } from '../../runtime/agent/page/natives.ts';
import { GraphRuntime, useQuietConsole } from '../support/graph-runtime.js';
import { anyGraph, loadPropagationCases, SEED } from '../support/graphs.js';

const fail = (message) => () => {
  throw new Error(message);
};

describe('an update', () => {
  useQuietConsole();

  it('goes as documented on every line of propagation.jsonl', async () => {
    for (const line of await loadPropagationCases()) {
      const app = await GraphRuntime.start(line);
      const { outcome } = await app.save(line.changed);
      const { reruns = [] } = line.documented;
      const happened = [outcome, app.reloadPage.called, app.names('dispose').sort(), app.names('run').sort()];
      expect(happened, JSON.stringify(line)).to.deep.equal([
        line.documented.outcome,
        outcome === 'reload',
        reruns,
        reruns,
      ]);
    }
  });

  it('does what was predicted, on random graphs with overrides, save after save', async () => {
    const property = fc.asyncProperty(
      anyGraph,
      fc.nat(),
      fc.constantFrom('accept', 'decline', null),
      async (graph, pick, policy) => {
        const app = await GraphRuntime.start(graph);
        const names = Object.keys(graph.imports);
        await app.api.force(names[pick % names.length], policy);
        for (let round = 0; round < 2 && !app.reloadPage.called; round++) {
          app.log.length = 0;
          const predicted = await app.api.predict(...graph.changed);
          const { blockedBy } = await app.save(graph.changed);
          expect(app.reloadPage.called).to.equal(predicted.outcome === 'reload');
          expect(app.names('run')).to.have.members(predicted.reruns);
          expect(blockedBy).to.deep.equal(predicted.blockedBy);
        }
      },
    );
    await fc.assert(property, { seed: SEED, numRuns: 200 });
  });

  it('disposes of everything before it re-runs anything, and re-runs a diamond once, imports first', async () => {
    const app = await GraphRuntime.start({
      imports: { main: ['a'], a: ['b'], b: ['c', 'd'], c: ['e'], d: ['e'], e: [] },
      hot: { a: 'accept' },
    });
    const { steps } = await app.save(['e']);
    expect(app.log).to.deep.equal([
      ...[...'ecdba'].map((id) => `dispose ${id}`),
      ...[...'ecdba'].map((id) => `run ${id}`),
    ]);
    expect(steps.map(({ action, module }) => `${action} ${module}`)).to.deep.equal(app.log);
    expect(steps.every(({ duration }) => duration >= 0)).to.equal(true);
  });

  it('fails with the module and its error, and the next good save recovers', async () => {
    const app = await GraphRuntime.start({
      imports: { main: ['a'], a: ['books', 'later'], books: [], later: [] },
      hot: { a: 'accept' },
    });
    const failed = await app.save(['books', 'later'], { bodies: { books: fail('It exists') } });
    expect(failed).to.include({
      outcome: 'failed',
      reason: 'books threw when it was re-run: Error: It exists',
    });
    expect(failed.errors).to.have.length(1);

    app.log.length = 0;
    expect((await app.save(['books'], { bodies: { books: undefined } })).outcome).to.equal('hot');
    expect(app.names('run')).to.deep.equal(['books', 'a']);
  });

  it('does not blame an update for what the app throws while the new code loads', async () => {
    const listen = sinon.spy(natives, 'addEventListener');
    const app = await GraphRuntime.start({ imports: { main: ['a'], a: [] }, hot: { a: 'accept' } });
    const { compiler } = app.runtime.hot.updater.parts;
    const { compile } = compiler;
    // Called directly, since Mocha would take a real event for a failure of this test.
    const [, onError] = listen.args.find(([type]) => type === 'error');
    compiler.compile = (...args) => {
      onError(new ErrorEvent('error', { error: new Error('Unrelated') }));
      return compile(...args);
    };
    expect((await app.save(['a'])).outcome).to.equal('hot');
  });

  it('keeps state through a run that threw before it could hand the state on', async () => {
    let data;
    const keep = ({ hot }) => (
      (data = hot.data),
      hot.dispose((next) => (next.count = (data?.count ?? 0) + 1))
    );
    const app = await GraphRuntime.start({
      imports: { main: ['a'], a: [] },
      hot: { a: 'accept' },
      bodies: { a: keep },
    });
    await app.save(['a'], { bodies: { a: fail('typo') } });
    await app.save(['a'], { bodies: { a: keep } });
    expect(data).to.deep.equal({ count: 1 });
  });

  it('re-runs an importer that failed with a module, although that module accepts', async () => {
    const acceptThenThrow = ({ hot }) => (hot.accept(), fail('late')());
    const app = await GraphRuntime.start({
      imports: { main: ['a'], a: ['b'], b: [] },
      hot: { a: 'accept', b: 'accept' },
    });
    await app.save(['a', 'b'], { bodies: { b: acceptThenThrow } });
    app.log.length = 0;
    await app.save(['b'], { bodies: { b: undefined } });
    expect(app.names('run')).to.deep.equal(['b', 'a']);
  });

  it('calls the other dispose handlers when one throws, and shows the error against its module', async () => {
    const calls = [];
    const bodies = { b: ({ hot }) => (hot.dispose(fail('stuck')), hot.dispose(() => calls.push('second'))) };
    const app = await GraphRuntime.start({
      imports: { main: ['a'], a: ['b'], b: [] },
      hot: { a: 'accept' },
      bodies,
    });
    const { outcome, errors } = await app.save(['b']);
    expect([outcome, calls, app.names('run')]).to.deep.equal(['failed', ['second'], ['b', 'a']]);
    expect(errors[0]).to.include({ action: 'dispose', module: 'b', message: 'Error: stuck' });
  });

  it('no longer reaches a module that has dropped the import', async () => {
    const app = await GraphRuntime.start({
      imports: { main: ['a', 'b'], a: ['c'], b: ['c'], c: [] },
      hot: { a: 'accept', b: 'accept' },
    });
    await app.save(['a'], { imports: { a: [] } });
    expect((await app.api.predict('c')).reruns).to.have.members(['c', 'b']);
  });

  it('stops a module that nothing running imports any more, and starts it afresh later', async () => {
    const app = await GraphRuntime.start({
      imports: { main: ['x', 'y'], x: ['y', 'z'], y: [], z: ['x'] },
      hot: { main: 'accept' },
    });
    await app.save(['main'], { imports: { main: ['y'] } });
    expect(app.names('dispose')).to.deep.equal(['main', 'x', 'z']);
    app.log.length = 0;
    await app.save(['main'], { imports: { main: ['x'] } });
    expect(app.names('run')).to.deep.equal(['z', 'x', 'main']);
  });

  it('only swaps the code of a module that never ran', async () => {
    const app = await GraphRuntime.start({ imports: { main: [], lazy: [] } });
    let ran = 'old';
    expect((await app.save(['lazy'], { bodies: { lazy: () => (ran = 'new') } })).outcome).to.equal('ignored');
    expect(app.log).to.deep.equal([]);
    await app.runtime.loader.import('lazy', 'main');
    expect(ran).to.equal('new');
  });

  it('does not land on a page whose reload was cancelled', async () => {
    const app = await GraphRuntime.start({ imports: { main: ['a'], a: [] }, hot: { a: 'accept' } });
    await app.save(['main']);
    expect((await app.save(['a'])).reason).to.contain('An earlier update needed a reload');
    expect([app.log, app.reloadPage.callCount]).to.deep.equal([[], 2]);
  });
});
