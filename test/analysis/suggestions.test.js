import { expect } from 'chai';
import fc from 'fast-check';
import { predictSave } from '../../runtime/analysis/rules/index.ts';
import { suggestAccepts } from '../../runtime/analysis/suggestions.ts';
import { anyGraph, SEED } from '../support/graphs.js';
import { runtimeWith } from '../support/states.js';

function suggest(graph, changed) {
  const runtime = runtimeWith(graph);
  return suggestAccepts(runtime, changed, predictSave(runtime, changed));
}

describe('suggestAccepts', () => {
  it('suggests a module exactly when one accept() can make the save hot', () => {
    const property = fc.property(anyGraph, (graph) => {
      const isHotWith = (hot) => predictSave(runtimeWith({ ...graph, hot }), graph.changed).outcome === 'hot';
      const cures = isHotWith(graph.hot)
        ? []
        : Object.keys(graph.imports).filter((id) => isHotWith({ [id]: 'accept', ...graph.hot }));
      const suggested = suggest(graph, graph.changed).map(({ module }) => module);
      expect(cures).to.include.members(suggested);
      expect(suggested.length).to.equal(Math.min(cures.length, 3));
    });
    fc.assert(property, { seed: SEED, numRuns: 500 });
  });

  const CHAIN = { main: ['view'], view: ['util'], util: [] };
  const places = (facts, imports = CHAIN) =>
    suggest({ imports, facts }, ['util']).map(({ module }) => module);

  it('leaves out a module whose importers would keep its exports', () => {
    expect(
      places({ util: { exports: ['format'] }, view: { exports: [] }, main: { exports: ['unused'] } }),
    ).to.eql(['view', 'main']);
  });

  it('leaves out each place from which something would run again that must not', () => {
    const registrations = [{ again: 'throws', action: 'defines the element <x-a>' }];
    expect(places({ view: { registrations } })).to.eql(['util']);
    // The line in `view` would turn a save of `element` hot too.
    expect(
      places({ element: { registrations } }, { ...CHAIN, view: ['util', 'element'], element: [] }),
    ).to.eql(['util']);
  });

  it('waits for a dispose handler in a module that keeps something running', () => {
    const effects = ['interval: every 500 ms'];
    const disposeHandlers = [{ id: 1, name: '', registeredBy: null, location: null }];
    expect([places({ util: { effects } }), places({ util: { effects, disposeHandlers } })]).to.eql([
      [],
      ['util', 'view', 'main'],
    ]);
  });

  it('offers no line for a file that is no script', () => {
    const imports = { main: ['a.json'], 'a.json': [] };
    expect(suggest({ imports }, ['a.json']).map(({ module }) => module)).to.eql(['main']);
  });
});
