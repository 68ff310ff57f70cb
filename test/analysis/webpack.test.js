import { expect } from 'chai';
import { predictSave } from '../../runtime/analysis/rules/index.ts';
import { summarize } from '../../runtime/analysis/summary.ts';
import { runtimeWith } from '../support/states.js';

function runtimeOf(graph) {
  const runtime = runtimeWith(graph);
  runtime.info = { ...runtime.info, rule: 'webpack' };
  return runtime;
}

describe("webpack's rule", () => {
  const imports = { main: ['a', 'b'], a: ['x'], b: ['x'], x: [] };

  it('needs each importer to take the update', () => {
    const facts = { a: { acceptedImports: ['x'] } };
    expect(predictSave(runtimeOf({ imports, facts }), ['x']).blockers).to.eql([
      { chain: ['x', 'b', 'main'], cause: 'entry' },
    ]);
    expect(predictSave(runtimeOf({ imports, facts, hot: { b: 'accept' } }), ['x']).reruns).to.eql(['x', 'b']);
  });

  it('blames the importer that declines an import', () => {
    const runtime = runtimeOf({ imports, hot: { main: 'accept' }, facts: { b: { declinedImports: ['x'] } } });
    expect(predictSave(runtime, ['x']).blockers).to.eql([{ chain: ['x', 'b'], cause: 'declined' }]);
    expect(summarize(runtime).topBlockers).to.eql([{ module: 'b', cause: 'declined', blocks: 1 }]);
  });

  it('never asks the importers of a module that is forced to accept', () => {
    const runtime = runtimeOf({
      imports,
      facts: { b: { declinedImports: ['x'] } },
      overrides: { x: 'accept' },
    });
    expect(predictSave(runtime, ['x']).outcome).to.equal('hot');
  });
});
