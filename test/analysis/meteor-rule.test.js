import { expect } from 'chai';
import fc from 'fast-check';
import { predictSave } from '../../runtime/analysis/rules/index.ts';
import { summarize } from '../../runtime/analysis/summary.ts';
import { moduleRecord } from '../../runtime/model/records/module-record.ts';
import { applyEvent, emptyState } from '../../runtime/model/state.ts';

const fixture = await (await fetch('/test/fixtures/propagation.jsonl')).text();

/** The state of a Meteor that has run this graph. */
function runtimeOf({ entries, imports, hot }) {
  const importers = new Map();
  const pending = entries.map((id) => [id]).reverse();
  while (pending.length > 0) {
    const [id, importer] = pending.pop();
    if (!importers.has(id)) pending.push(...imports[id].map((each) => [each, id]).reverse());
    importers.set(id, importers.get(id) ?? []);
    if (importer !== undefined) importers.get(id).push(importer);
  }
  const rows = [...importers].map(([id, importerOrder]) =>
    moduleRecord({
      id,
      importerOrder,
      imports: imports[id],
      entry: entries.includes(id),
      ownPolicy: hot[id] ?? 'none',
    }),
  );
  const state = emptyState();
  applyEvent(state, { type: 'runtime', info: { id: 'meteor', rule: 'meteor' } });
  applyEvent(state, { type: 'put', runtime: 'meteor', table: 'modules', rows });
  return state.runtimes.get('meteor');
}

/** Modules "0" to "size - 1", of which the first is the entry. */
function generated(size, importsOf, accepts) {
  const ids = Array.from({ length: size }, (_, index) => index);
  const imports = Object.fromEntries(
    ids.map((id) => [
      id,
      importsOf(id)
        .filter((each) => each < size)
        .map(String),
    ]),
  );
  return runtimeOf({
    entries: ['0'],
    imports,
    hot: Object.fromEntries(ids.filter(accepts).map((id) => [id, 'accept'])),
  });
}

describe("Meteor's propagation rule", () => {
  it('matches the `meteor` column on every line of the fixture, and blames a revisit where that is not as documented', () => {
    const graphs = fixture
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line));
    let undocumented = 0;
    for (const graph of graphs) {
      const { outcome, reruns, blockers } = predictSave(runtimeOf(graph), graph.changed);
      expect(outcome, JSON.stringify(graph)).to.equal(graph.meteor.outcome);
      expect(reruns).to.have.members(graph.meteor.ran ?? []);
      expect(blockers[0]?.cause === 'revisited').to.equal(outcome !== graph.documented.outcome);
      if (outcome !== graph.documented.outcome) undocumented++;
    }
    expect([graphs.length, undocumented]).to.eql([300, 15]);
  });

  it('depends on the order of imports', () => {
    const outcomeOf = (order) =>
      predictSave(
        runtimeOf({ entries: ['a'], imports: { a: ['b'], b: order, c: ['e'], e: [] }, hot: { a: 'accept' } }),
        ['e'],
      ).outcome;
    expect([outcomeOf(['c', 'e']), outcomeOf(['e', 'c'])]).to.eql(['hot', 'reload']);
  });

  it('sums up what it predicts for each module alone', () => {
    const size = 9;
    const shape = fc.array(fc.tuple(fc.uniqueArray(fc.nat(size - 1), { maxLength: 3 }), fc.nat(4)), {
      minLength: size,
      maxLength: size,
    });
    const property = fc.property(shape, (modules) => {
      const runtime = generated(
        size,
        (id) => modules[id][0],
        (id) => id === 0 || modules[id][1] === 0,
      );
      const hot = [...runtime.modules.keys()].filter((id) => predictSave(runtime, [id]).outcome === 'hot');
      expect(summarize(runtime).hot).to.eql(hot);
    });
    fc.assert(property, { seed: 304, numRuns: 2000 });
  });

  const SIZE = 10_000;
  const range = (from, to) => Array.from({ length: to - from }, (_, index) => from + index);
  for (const [shape, importsOf, accepts, hot] of [
    ['a chain', (id) => [id + 1], (id) => id === 0, SIZE],
    ['a tree', (id) => range(10 * id + 1, 10 * id + 11), (id) => id === 0, SIZE],
    [
      'a hundred layers of diamonds',
      (id) => (id === 0 ? range(1, 101) : id % 100 === 0 ? [id + 100] : [id + 100, id + 101]),
      (id) => id === 0,
      200,
    ],
    [
      'a helper that 5,000 components share',
      (id) => (id === 0 ? range(1, 5000) : id < 5000 ? [5000] : id === 5000 ? range(5001, SIZE) : []),
      (id) => id < 5000,
      SIZE,
    ],
  ]) {
    it(`sums up ${shape} of 10,000 modules in a few looks at each`, () => {
      const runtime = generated(SIZE, importsOf, accepts);
      let looks = 0;
      const get = runtime.modules.get.bind(runtime.modules);
      runtime.modules.get = (id) => (looks++, get(id));
      expect(summarize(runtime).hot).to.have.length(hot);
      expect(looks).to.be.below(4 * SIZE);
    });
  }
});
