import { expect } from 'chai';
import fc from 'fast-check';
import { ringThrough } from '../../runtime/analysis/hotspots/cycles.ts';
import { Dominators } from '../../runtime/analysis/hotspots/dominators.ts';
import { explainHotspot } from '../../runtime/analysis/hotspots/explain.ts';
import { cutsOf, hotspotsOf } from '../../runtime/analysis/hotspots/index.ts';
import { UpdateFlow } from '../../runtime/analysis/hotspots/update-flow.ts';
import { predictSave } from '../../runtime/analysis/rules/index.ts';
import { anyGraph, SEED } from '../support/graphs.js';
import { eventsOf, fold, INFO, runtimeWith } from '../support/states.js';

function reachable(imports, from, avoided) {
  const reached = new Set(from === avoided ? [] : [from]);
  for (const id of reached) for (const next of imports[id]) if (next !== avoided) reached.add(next);
  return reached;
}

const numbered = (name, amount) => Array.from({ length: amount }, (_, index) => `${name}${index}`);
const each = (ids, value) => Object.fromEntries(ids.map((id) => [id, value(id)]));

describe('dominators', () => {
  it('agree with a search that avoids each vertex', () => {
    const ids = numbered('v', 14);
    const anyEdges = fc.record(each(ids, () => fc.uniqueArray(fc.constantFrom(...ids), { maxLength: 3 })));
    const property = fc.property(anyEdges, (edges) => {
      const dominators = new Dominators('v0', (id) => edges[id]);
      for (const avoided of ids) {
        const found = ids.filter((id) => dominators.reachesWithout(id, avoided));
        expect(found).to.have.members([...reachable(edges, 'v0', avoided)]);
      }
    });
    fc.assert(property, { seed: SEED, numRuns: 500 });
  });
});

describe('cuts', () => {
  /** Some importers accept or decline one import, and some modules cannot be sent. */
  const withFacts = anyGraph.chain((graph) => {
    const factsOf = (id) =>
      fc.record({
        acceptedImports: fc.subarray(graph.imports[id], { maxLength: Math.min(1, graph.imports[id].length) }),
        declinedImports: fc.oneof({ weight: 4, arbitrary: fc.constant([]) }, fc.subarray(graph.imports[id])),
        notUpdatableBecause: fc.constantFrom(...Array(9).fill(null), 'it is data'),
      });
    return fc.record(each(Object.keys(graph.imports), factsOf)).map((facts) => ({ ...graph, facts }));
  });

  for (const rule of ['hotscope', 'meteor', 'rolldown', 'vite', 'webpack']) {
    it(`are what really removing each import shows, by the ${rule} rule`, () => {
      const runtimeOf = (graph) =>
        fold([...eventsOf(graph), { type: 'runtime', info: { ...INFO, rule } }]).runtimes.get(INFO.id);
      const hotIn = (graph, runtime = runtimeOf(graph)) =>
        Object.keys(graph.imports).filter((id) => predictSave(runtime, [id]).outcome === 'hot');
      let seen = 0;

      const property = fc.property(withFacts, (graph) => {
        const hot = hotIn(graph);
        const expected = Object.entries(graph.imports).flatMap(([importer, all]) =>
          all.flatMap((imported) => {
            const imports = { ...graph.imports, [importer]: all.filter((id) => id !== imported) };
            const isShared = Object.values(imports).flat().includes(imported);
            if (importer === imported || !isShared || !reachable(imports, 'main').has(imported)) return [];
            const frees = hotIn({ ...graph, imports }).filter((id) => !hot.includes(id)).length;
            return frees > 0 ? [{ importer, imported, frees }] : [];
          }),
        );
        const cuts = cutsOf(runtimeOf(graph));
        expect(cuts).to.have.deep.members(expected);
        expect(cuts.map(({ frees }) => frees)).to.deep.equal(
          expected.map(({ frees }) => frees).sort((a, b) => b - a),
        );
        seen += cuts.length;
      });
      fc.assert(property, { seed: SEED, numRuns: 600 });
      expect(seen).to.be.above(30);
    });
  }

  it('count files, and take an import out of every part of its file', () => {
    const runtime = runtimeWith({
      imports: {
        main: ['view', 'route'],
        view: ['util'],
        route: ['route?split', 'util'],
        'route?split': ['util'],
        util: ['util?data'],
        'util?data': [],
      },
      hot: { view: 'accept' },
      facts: { 'route?split': { partOf: 'route' }, 'util?data': { partOf: 'util' } },
    });
    expect(cutsOf(runtime)).to.deep.equal([{ importer: 'route', imported: 'util', frees: 1 }]);
  });

  it('are only in files that the user can edit', () => {
    const imports = { main: ['view', 'routes'], view: ['util'], routes: ['util'], util: [] };
    const facts = { routes: { origin: 'package' } };
    expect(cutsOf(runtimeWith({ imports, hot: { view: 'accept' }, facts }))).to.deep.equal([]);
  });

  it('are found in a chain that is deeper than the call stack', () => {
    const chain = numbered('m', 20_000);
    const imports = { main: ['view', 'm0'], view: ['m0'] };
    chain.forEach((id, index) => (imports[id] = chain.slice(index + 1, index + 2)));
    expect(hotspotsOf(runtimeWith({ imports, hot: { view: 'accept' } }))).to.deep.equal([
      { kind: 'cut', importer: 'main', imported: 'm0', frees: 20_000 },
    ]);
  });
});

describe('barrels and cycles', () => {
  const views = numbered('view', 12);
  const appOf = (imports, exports = {}) =>
    runtimeWith({
      imports: { main: views, ...imports },
      hot: each(views, () => 'accept'),
      facts: each(Object.keys(exports), (id) => ({ exports: exports[id] })),
    });
  const BEHIND_INDEX = {
    ...each(views, () => ['/index.js']),
    '/index.js': ['/a.js', '/date-picker.js'],
    '/a.js': [],
    '/date-picker.js': [],
  };
  const MEMBERS = { '/a.js': ['a'], '/date-picker.js': ['default'] };

  it('name a barrel, with what one save re-runs', () => {
    for (const exports of [['a', 'DatePicker'], []]) {
      expect(
        hotspotsOf(appOf(BEHIND_INDEX, { ...MEMBERS, '/index.js': exports })).map(explainHotspot),
      ).to.deep.equal([
        '/index.js is a barrel: it runs again with any of 2 modules, and so do its 12 importers. A save of /a.js re-runs 14 modules.',
      ]);
    }
  });

  it('do not call a module a barrel that has exports of its own', () => {
    expect(hotspotsOf(appOf(BEHIND_INDEX, { ...MEMBERS, '/index.js': ['router'] }))).to.deep.equal([]);
  });

  it('name the import that closes a cycle, and what a save would re-run without it', () => {
    const imports = {
      ...each(views, () => ['format']),
      view0: ['api'],
      view1: ['api'],
      api: ['store'],
      store: ['format'],
      format: ['api'],
    };
    const runtime = appOf({ ...imports, ...each(views.slice(2), () => ['leaf']), leaf: ['format'] });
    const [cycle, ...others] = hotspotsOf(runtime);
    expect([explainHotspot(cycle), others]).to.deep.equal([
      '3 modules import each other in a cycle, and a save of api re-runs 16 modules. Without the import of api in format, it would re-run 3.',
      [],
    ]);
    expect(ringThrough(new UpdateFlow(runtime), cycle.closedBy[0])).to.deep.equal([
      'api',
      'format',
      'store',
      'api',
    ]);
  });

  it('follow a cycle through modules that accept, on Vite alone', () => {
    const graph = {
      imports: {
        main: ['router'],
        router: ['layout'],
        layout: views,
        store: ['router'],
        ...each(views, () => ['store']),
      },
      hot: each([...views, 'layout'], () => 'accept'),
    };
    const onVite = fold([
      ...eventsOf(graph),
      { type: 'runtime', info: { ...INFO, rule: 'vite' } },
    ]).runtimes.get(INFO.id);
    const cyclesOf = (runtime) => hotspotsOf(runtime).filter(({ kind }) => kind === 'cycle');
    expect(cyclesOf(onVite).map(explainHotspot)).to.match(
      /^15 modules .* a save of \w+ re-runs 15 modules. Without the import of router in store, it would re-run 1.$/,
    );
    expect(cyclesOf(runtimeWith(graph))).to.deep.equal([]);
  });

  it('leave out a small cycle that is not the reason for the re-runs', () => {
    expect(hotspotsOf(appOf({ ...each(views, () => ['a']), a: ['b'], b: ['a'] }))).to.deep.equal([]);
  });
});
