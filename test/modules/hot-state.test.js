import { expect } from 'chai';
import sinon from 'sinon';
import { GraphRuntime, useQuietConsole } from '../support/graph-runtime.js';

const imports = { main: ['a'], a: [] };

describe('module.hot', () => {
  useQuietConsole();

  it('has null data at first, and then the one object that the handlers filled in order', async () => {
    const seen = [];
    const a = ({ hot }) => {
      seen.push(hot.data);
      hot.dispose((data) => (data.order = ['first']));
      hot.dispose((data) => data.order.push('second'));
    };
    const app = await GraphRuntime.start({ imports, hot: { a: 'accept' }, bodies: { a } });
    await app.save(['a'], { bodies: { a: ({ hot }) => seen.push(hot.data) } });
    await app.save(['a']);
    expect(seen).to.deep.equal([null, { order: ['first', 'second'] }, {}]);
  });

  it('does not let accept() undo decline()', async () => {
    const app = await GraphRuntime.start({
      imports,
      hot: { a: 'accept' },
      bodies: { a: ({ hot }) => hot.decline() },
    });
    expect((await app.save(['a'])).reason).to.equal('a declines updates.');
  });

  it('forgets an accept() that the new version does not repeat', async () => {
    const app = await GraphRuntime.start({ imports, hot: { a: 'accept' } });
    await app.save(['a'], { hot: { a: undefined } });
    expect((await app.api.predict('a')).outcome).to.equal('reload');
  });

  it('passes an invalidated update on to the importers, once', async () => {
    const app = await GraphRuntime.start({
      imports: { main: ['a'], a: ['b'], b: [] },
      hot: { a: 'accept', b: 'accept' },
    });
    await app.save(['b'], {
      hot: { b: undefined },
      bodies: { b: ({ hot }) => (hot.accept(), hot.invalidate()) },
    });
    expect(app.names('run')).to.deep.equal(['b', 'b', 'a']);
  });

  it('refuses bad arguments by name', async () => {
    let hot;
    await GraphRuntime.start({ imports, bodies: { a: (module) => ({ hot } = module) } });
    expect(() => hot.dispose('cleanup')).to.throw(TypeError, 'dispose() needs a function');
    expect(() => hot.decline('./dep')).to.throw(TypeError, 'takes no arguments');
    expect(() => hot.onRequire(() => {})).to.throw(TypeError, 'a before or an after function');
    hot.accept('./dep', () => {});
    sinon.assert.calledWithMatch(console.warn, 'accept() takes no arguments');
  });

  describe('onRequire', () => {
    const graph = (hooks) => ({
      imports: { main: ['hooks', 'a', 'b'], hooks: [], a: ['b'], b: [] },
      hot: { hooks: 'accept' },
      bodies: { hooks: ({ hot }) => hot.onRequire(hooks) },
    });

    it('surrounds every import, of loaded modules too, and hands the token on', async () => {
      const calls = [];
      await GraphRuntime.start(
        graph({
          before: ({ id, loaded }, parentId) => calls.push(`before ${id} from ${parentId}, ${loaded}`),
          after: ({ id, loaded }, token) => calls.push(`after ${id} with ${token}, ${loaded}`),
        }),
      );
      expect(calls).to.deep.equal([
        'before a from main, false',
        'before b from a, false',
        'after b with 2, true',
        'after a with 1, true',
        'before b from main, true',
        'after b with 5, true',
      ]);
    });

    it('lets hooks accept and dispose, and says that they did', async () => {
      const after = ({ id, hot }) => id === 'a' && (hot.accept(), hot.dispose(function undo() {}));
      const app = await GraphRuntime.start(graph({ name: 'Auto', after }));
      expect((await app.save(['b', 'a'])).outcome).to.equal('reload');
      const { policy, policySetBy, disposeHandlers } = (await app.snapshot()).modules.find(
        ({ id }) => id === 'a',
      );
      expect([policy, policySetBy]).to.deep.equal(['accept', 'Auto']);
      expect(disposeHandlers.at(-1)).to.include({ name: 'undo', registeredBy: 'Auto' });
    });

    it('drops the hooks of an instance that is replaced', async () => {
      const before = sinon.spy();
      const app = await GraphRuntime.start(graph({ before }));
      await app.save(['hooks']);
      before.resetHistory();
      await app.runtime.loader.import('b', 'main');
      sinon.assert.calledOnce(before);
    });

    it('reports a hook that throws, and still runs the module', async () => {
      const reported = sinon.stub(window, 'reportError');
      const app = await GraphRuntime.start(graph({ before: sinon.stub().throws(new Error('bad hook')) }));
      expect((await app.snapshot()).modules.map(({ runs }) => runs)).to.deep.equal([1, 1, 1, 1]);
      sinon.assert.calledWithMatch(reported, { message: 'bad hook' });
    });
  });
});
