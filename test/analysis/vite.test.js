import { expect } from 'chai';
import { predictSave } from '../../runtime/analysis/rules/index.ts';
import { runtimeWith } from '../support/states.js';

function predict(graph, ...changed) {
  const runtime = runtimeWith(graph);
  runtime.info = { ...runtime.info, rule: 'vite' };
  return predictSave(runtime, changed);
}

describe("Vite's rule", () => {
  it('passes an update through an entry that something imports', () => {
    const graph = { imports: { main: ['a'], a: ['main'] }, hot: { a: 'accept' } };
    expect(predict(graph, 'main')).to.deep.include({ outcome: 'hot', boundaries: ['a'] });
  });

  it('reloads at a module that nothing imports, entry or not', () => {
    const graph = { imports: { main: ['a'], orphan: ['a'], a: [] }, hot: { main: 'accept' } };
    expect(predict(graph, 'a').blockers).to.eql([{ chain: ['a', 'orphan'], cause: 'entry' }]);
  });

  it('stops at an importer that accepts the import, which does not re-run', () => {
    const graph = { imports: { main: ['a'], a: [] }, facts: { main: { acceptedImports: ['a'] } } };
    expect(predict(graph, 'a')).to.deep.include({ outcome: 'hot', reruns: ['a'], boundaries: ['main'] });
  });

  it('goes on past a module that accepts only some of its exports', () => {
    const graph = { imports: { main: ['a'], a: [] }, facts: { a: { acceptedImports: ['a'] } } };
    expect(predict(graph, 'a')).to.deep.include({ outcome: 'reload', boundaries: ['a'] });
  });

  it('re-runs a module between two boundaries, which the update does not travel through', () => {
    const imports = { main: ['between', 'x'], between: ['a'], a: ['x'], x: [] };
    const graph = { imports, hot: { main: 'accept', a: 'accept' } };
    expect(predict(graph, 'x').reruns).to.have.members(['x', 'a', 'between', 'main']);
  });

  it('re-runs nothing for a boundary that has not run in the page', () => {
    const graph = {
      imports: { main: ['lazy'], lazy: ['x'], x: [] },
      hot: { lazy: 'accept' },
      facts: { lazy: { runs: 0 } },
    };
    expect(predict(graph, 'x')).to.deep.include({ outcome: 'hot', reruns: [] });
  });
});
