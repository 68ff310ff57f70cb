import { expect } from 'chai';
import fc from 'fast-check';
import { LIMITS } from '../../runtime/model/limits.ts';
import { moduleRecord } from '../../runtime/model/records/module-record.ts';
import { restoreSnapshot, snapshotEvents, takeSnapshot } from '../../runtime/model/snapshot.ts';
import { putEvent } from '../../runtime/model/state.ts';
import { SEED } from '../support/graphs.js';
import { fold, INFO } from '../support/states.js';

const runtime = fc.constantFrom('one', 'two');
const id = fc.constantFrom('/a', '/b', '/c', '__proto__');
const rows = {
  modules: fc.record({ id, imports: fc.array(id), runs: fc.nat() }).map(moduleRecord),
  overrides: fc.record({ module: id, policy: fc.constantFrom('accept', 'decline') }),
  cache: fc.record({ hash: id, size: fc.nat(), module: fc.option(id), verdict: fc.constant('unchecked') }),
};
const anyEvent = fc.oneof(
  { weight: 1, arbitrary: fc.constantFrom({ type: 'reset' }, { type: 'hold', mode: 'all' }) },
  { weight: 3, arbitrary: runtime.map((each) => ({ type: 'runtime', info: { ...INFO, id: each } })) },
  ...Object.entries(rows).flatMap(([table, row]) => [
    {
      weight: 4,
      arbitrary: fc.tuple(runtime, fc.array(row)).map(([owner, given]) => putEvent(owner, table, given)),
    },
    {
      weight: 1,
      arbitrary: fc.record({
        type: fc.constant('delete'),
        runtime,
        table: fc.constant(table),
        keys: fc.array(id),
      }),
    },
  ]),
);
const anyEvents = fc.array(anyEvent, { maxLength: 30, size: 'max' });

describe('the reducer', () => {
  it('gives the same state from a snapshot and later events as from all events', () => {
    const property = fc.property(anyEvents, anyEvents, (earlier, later) => {
      const overTheWire = JSON.parse(JSON.stringify(takeSnapshot(fold(earlier))));
      expect(takeSnapshot(fold(later, restoreSnapshot(overTheWire)))).to.deep.equal(
        takeSnapshot(fold([...earlier, ...later])),
      );
    });
    fc.assert(property, { seed: SEED, numRuns: 300 });
  });

  it('keeps importers as the exact reverse of imports', () => {
    const property = fc.property(anyEvents, (events) => {
      for (const { modules, importers } of fold(events).runtimes.values()) {
        const forward = [...modules.values()].flatMap((module) =>
          module.imports.map((imported) => `${module.id} ${imported}`),
        );
        const backward = [...importers].flatMap(([imported, ids]) =>
          [...ids].map((importer) => `${importer} ${imported}`),
        );
        expect(backward).to.have.members([...new Set(forward)]);
      }
    });
    fc.assert(property, { seed: SEED, numRuns: 300 });
  });

  it('forgets the oldest rows of a full table', () => {
    const updates = Array.from({ length: LIMITS.updates + 5 }, (_, index) => ({ id: index }));
    const { runtimes } = fold([{ type: 'runtime', info: INFO }, putEvent(INFO.id, 'updates', updates)]);
    expect([...runtimes.get(INFO.id).updates.keys()]).to.deep.equal(
      updates.slice(5).map((update) => update.id),
    );
  });

  it('takes no more runtimes than the limit', () => {
    const events = Array.from({ length: 100 }, (_, index) => ({
      type: 'runtime',
      info: { ...INFO, id: String(index) },
    }));
    expect(fold(events).runtimes.size).to.equal(LIMITS.runtimesPerFrame);
  });

  it('sends a large app as many small events', () => {
    const modules = Array.from({ length: 1200 }, (_, index) => moduleRecord({ id: `/${index}` }));
    const snapshot = takeSnapshot(
      fold([{ type: 'runtime', info: INFO }, putEvent(INFO.id, 'modules', modules)]),
    );
    const sizes = [...snapshotEvents(snapshot)].flatMap((event) => event.rows?.length ?? []);
    expect(sizes).to.deep.equal([500, 500, 200]);
  });
});
