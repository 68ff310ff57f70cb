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

  it('warns of exports that importers would keep, and puts safe places first', () => {
    const facts = { util: { exports: ['format'] }, view: { exports: [] }, main: { exports: ['unused'] } };
    expect(suggest({ imports: { main: ['view'], view: ['util'], util: [] }, facts }, ['util'])).to.deep.equal(
      [
        { module: 'view', staleExports: [] },
        { module: 'main', staleExports: [] },
        { module: 'util', staleExports: ['format'] },
      ],
    );
  });
});
