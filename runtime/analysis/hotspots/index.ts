import type { RuntimeState } from '../../model/state.ts';
import { fileOf } from '../files.ts';
import { type Barrel, findBarrels } from './barrels.ts';
import { type Cut, findCuts } from './cuts.ts';
import { type Cycle, findCycles, gainOf } from './cycles.ts';
import { MANY_MODULES, UpdateFlow } from './update-flow.ts';

/** A place in the import graph that makes many saves reload the page, or one save re-run many modules. */
export type Hotspot = ({ kind: 'cut' } & Cut) | ({ kind: 'barrel' } & Barrel) | ({ kind: 'cycle' } & Cycle);

const knownCuts = new WeakMap<RuntimeState, { graphRevision: number; cuts: Cut[] }>();

/** What to fix first: the cuts, since a reload costs more than any re-run, and then what re-runs the most. */
export function hotspotsOf(runtime: RuntimeState): Hotspot[] {
  if (runtime.info.unavailable.updates !== undefined) return [];
  const flow = new UpdateFlow(runtime);
  const barrels = findBarrels(flow).filter(({ reruns }) => reruns >= MANY_MODULES);
  const cycles = findCycles(flow).filter(
    (cycle) => (cycle.reruns === null ? cycle.members.length : gainOf(cycle)) >= MANY_MODULES,
  );
  const wideReruns = [
    ...cycles.map((cycle) => ({ kind: 'cycle' as const, ...cycle })),
    ...barrels.map((barrel) => ({ kind: 'barrel' as const, ...barrel })),
  ].sort((a, b) => (b.reruns ?? runtime.modules.size) - (a.reruns ?? runtime.modules.size));
  return [...findCuts(flow).map((cut) => ({ kind: 'cut' as const, ...cut })), ...wideReruns];
}

/** By the files that the user saves, most first. */
export function cutsOf(runtime: RuntimeState): Cut[] {
  const { graphRevision, info } = runtime;
  if (info.unavailable.updates !== undefined) return [];
  const known = knownCuts.get(runtime);
  if (known?.graphRevision === graphRevision) return known.cuts;
  const cuts = findCuts(new UpdateFlow(runtime)).map((cut) => ({
    ...cut,
    imported: fileOf(runtime, cut.imported),
  }));
  knownCuts.set(runtime, { graphRevision, cuts });
  return cuts;
}
