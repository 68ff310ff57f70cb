import { expect } from 'chai';
import fc from 'fast-check';
import { explainPrediction } from '../../runtime/analysis/explain.ts';
import { graphOf } from '../../runtime/analysis/graph.ts';
import { predictSave } from '../../runtime/analysis/rules/index.ts';
import { anyGraph, loadPropagationCases, SEED } from '../support/graphs.js';
import { runtimeWith } from '../support/states.js';

describe("our runtime's rule", () => {
  it('predicts the documented outcome on every line of propagation.jsonl', async () => {
    const cases = await loadPropagationCases();
    expect(cases).to.have.length(300);
    for (const line of cases) {
      const { outcome, reruns } = predictSave(runtimeWith(line), line.changed);
      expect({ outcome, reruns: reruns.toSorted() }, JSON.stringify(line)).to.deep.equal({
        reruns: [],
        ...line.documented,
      });
    }
  });

  it('blames only real import chains, from a changed module to an entry or a decliner', () => {
    const property = fc.property(anyGraph, (graph) => {
      const { outcome, blockers } = predictSave(runtimeWith(graph), graph.changed);
      expect(blockers.length > 0).to.equal(outcome === 'reload');
      for (const { chain, cause } of blockers) {
        expect(graph.changed).to.include(chain[0]);
        chain.slice(1).forEach((importer, index) => expect(graph.imports[importer]).to.include(chain[index]));
        expect(chain.slice(0, -1).filter((id) => graph.hot[id])).to.deep.equal([]);
        expect(graph.hot[chain.at(-1)] ?? chain.at(-1)).to.equal(
          { declined: 'decline', entry: 'main' }[cause],
        );
      }
    });
    fc.assert(property, { seed: SEED, numRuns: 1000 });
  });

  it('treats a save of several files as the sum of their saves', () => {
    const property = fc.property(anyGraph, (graph) => {
      const runtime = runtimeWith(graph);
      const apart = graph.changed.map((id) => predictSave(runtime, [id]));
      const allHot = apart.every(({ outcome }) => outcome === 'hot');
      const together = predictSave(runtime, graph.changed);
      expect(together.outcome).to.equal(allHot ? 'hot' : 'reload');
      if (allHot)
        expect(together.reruns).to.have.members([...new Set(apart.flatMap(({ reruns }) => reruns))]);
    });
    fc.assert(property, { seed: SEED, numRuns: 1000 });
  });

  it('walks a chain of 10,000 modules without running out of stack', () => {
    const imports = Object.fromEntries(
      Array.from({ length: 10_000 }, (_, index) => [index || 'main', [String(index + 1)]]),
    );
    expect(predictSave(runtimeWith({ imports }), ['9999']).blockers[0].chain).to.have.length(10_000);
  });
});

describe('the reason for an outcome', () => {
  const imports = { main: ['a'], a: ['b'], b: [] };
  const cases = [
    [
      {},
      'b',
      'The update travels b → a → main and reaches the entry, because no module on the way accepts it.',
    ],
    [{}, 'main', 'main is an entry and does not accept its own updates.'],
    [{ hot: { a: 'decline' } }, 'b', 'The update travels b → a, and a declines it.'],
    [{ hot: { b: 'accept' }, overrides: { b: 'decline' } }, 'b', 'An override forces b to decline updates.'],
    [{ hot: { a: 'accept' } }, 'b', 'a accepts the update, so 2 modules re-run.'],
    [
      { hot: { b: 'decline' }, overrides: { b: 'accept' } },
      'b',
      'b (forced) accepts the update, so 1 module re-runs.',
    ],
    [{}, 'lazy', 'Nothing that changed has run in this page, so nothing re-runs.'],
  ];
  for (const [policies, changed, sentence] of cases) {
    it(sentence, () => {
      const runtime = runtimeWith({ imports, ...policies });
      expect(explainPrediction(graphOf(runtime), predictSave(runtime, [changed]))).to.equal(sentence);
    });
  }
});
