import { expect } from 'chai';
import fc from 'fast-check';
import { appOf, cleanUpEach, idOf, loadPage, observeSave } from './inspected-meteor.js';

const fixture = await (await fetch('/test/fixtures/propagation.jsonl')).text();
const GRAPHS = fixture
  .trim()
  .split('\n')
  .map((line) => JSON.parse(line));

const NAMES = ['main', 'a', 'b', 'c', 'd', 'e', 'f'];
const name = fc.constantFrom(...NAMES);
const recordOf = (value) => fc.record(Object.fromEntries(NAMES.map((each) => [each, value])));
const randomGraph = fc
  .record({
    entries: fc.constantFrom(['main'], ['main', 'a']),
    imports: recordOf(fc.uniqueArray(name, { maxLength: 3 })),
    hot: recordOf(fc.constantFrom(...Array(5).fill(null), ...Array(4).fill('accept'), 'decline')),
  })
  .map((graph) => ({ ...graph, hot: { ...graph.hot, main: graph.hot.main ?? 'accept' } }));
const randomSave = fc.record({
  changed: fc.uniqueArray(name, { minLength: 1, maxLength: 2 }),
  override: fc.option(fc.tuple(name, fc.constantFrom('accept', 'accept', 'decline', null)), { freq: 2 }),
});

describe('propagation under the Meteor adapter', () => {
  cleanUpEach();

  for (const arrival of ['never', 'early']) {
    it(`is what Meteor did on every line of the fixture, ${arrival === 'never' ? 'without' : 'with'} the agent`, () => {
      expect(GRAPHS).to.have.length(300);
      for (const graph of GRAPHS) {
        sessionStorage.clear();
        const { meteor } = loadPage(appOf(graph), arrival);
        expect(observeSave(meteor, graph.changed), JSON.stringify(graph)).to.eql(graph.meteor);
      }
    });
  }

  it('is predicted on every line of the fixture', async () => {
    for (const graph of GRAPHS) {
      const { outcome, reruns } = await loadPage(appOf(graph)).api.predict(...graph.changed.map(idOf));
      expect(outcome, JSON.stringify(graph)).to.equal(graph.meteor.outcome);
      expect(reruns).to.have.members((graph.meteor.ran ?? []).map(idOf));
    }
  });

  it('is predicted for random graphs, through overrides and one save after another', async () => {
    const seen = { hot: 0, reload: 0, revisited: 0 };
    const property = fc.asyncProperty(
      randomGraph,
      fc.array(randomSave, { minLength: 3, maxLength: 6 }),
      async (graph, saves) => {
        sessionStorage.clear();
        const { meteor, api, runtime, lastUpdate } = loadPage(appOf(graph));
        const loaded = new Set((await runtime()).modules.map(({ id }) => id));
        for (const { changed, override } of saves) {
          if (!changed.every((each) => loaded.has(idOf(each)))) continue;
          if (override && loaded.has(idOf(override[0]))) await api.force(idOf(override[0]), override[1]);
          const predicted = await api.predict(...changed.map(idOf));
          const { outcome, ran = [] } = observeSave(meteor, changed);
          expect(predicted.outcome).to.equal(outcome);
          expect(predicted.reruns).to.have.members(ran.map(idOf));
          const update = await lastUpdate();
          expect(update).to.include({ outcome, reason: predicted.reason });
          seen[update.blockers[0]?.cause === 'revisited' ? 'revisited' : outcome]++;
          if (outcome === 'reload') return;
        }
      },
    );
    await fc.assert(property, { seed: 12457, numRuns: 200 });
    for (const times of Object.values(seen)) expect(times).to.be.above(5);
  });
});
