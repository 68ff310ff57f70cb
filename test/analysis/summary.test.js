import { expect } from 'chai';
import fc from 'fast-check';
import { predictSave } from '../../runtime/analysis/rules/index.ts';
import { outlookOf } from '../../runtime/analysis/save-outlook.ts';
import { summarize } from '../../runtime/analysis/summary.ts';
import { anyGraph, SEED } from '../support/graphs.js';
import { runtimeWith } from '../support/states.js';

describe('summarize', () => {
  it('calls hot exactly the modules whose own prediction is hot', () => {
    const property = fc.property(anyGraph, (graph) => {
      const runtime = runtimeWith(graph);
      const hot = Object.keys(graph.imports).filter((id) => predictSave(runtime, [id]).outcome === 'hot');
      expect(summarize(runtime).hot).to.have.members(hot);
    });
    fc.assert(property, { seed: SEED, numRuns: 500 });
  });

  it('leaves out the saves that throw inside a cycle, as their own forecasts do', () => {
    const imports = {
      main: ['store'],
      store: ['view'],
      view: ['card'],
      card: ['store', 'leaf', 'own'],
      leaf: [],
      own: [],
    };
    const runtime = runtimeWith({ imports, hot: { view: 'accept', own: 'accept' } });
    runtime.info = { ...runtime.info, rule: 'vite' };
    runtime.modules.set('store', { ...runtime.modules.get('store'), readsAtStart: ['view'] });
    const forecasts = ['view', 'card', 'leaf', 'own'].map((id) => outlookOf(runtime, [id]).outcome);
    expect(forecasts).to.deep.equal(['reload', 'reload', 'reload', 'hot']);
    expect(summarize(runtime).hot).to.deep.equal(['own']);
  });

  it('counts each app module for its nearest blocker, and leaves packages out', () => {
    const imports = {
      main: ['x', 'ok'],
      x: ['y', 'z'],
      y: ['/node_modules/p/i.js'],
      z: [],
      ok: [],
      '/node_modules/p/i.js': [],
    };
    expect(summarize(runtimeWith({ imports, hot: { x: 'decline', ok: 'accept' } }))).to.deep.equal({
      appModules: 5,
      hot: ['ok'],
      topBlockers: [
        { module: 'x', cause: 'declined', blocks: 3 },
        { module: 'main', cause: 'entry', blocks: 1 },
      ],
    });
  });
});
