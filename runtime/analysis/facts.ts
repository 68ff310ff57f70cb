import type { Observation, ObservationOf } from '../model/records/observation.ts';
import type { PageFact, PageFactOf } from '../model/records/page-fact.ts';
import type { UpdateRecord } from '../model/records/update-record.ts';
import type { RuntimeState } from '../model/state.ts';

// Look-ups in what was recorded.

export function factsOf<Kind extends PageFact['kind']>(
  { info }: RuntimeState,
  kind: Kind,
): PageFactOf<Kind>[] {
  return (info.facts ?? []).filter((fact): fact is PageFactOf<Kind> => fact.kind === kind);
}

export function observedIn<Kind extends Observation['kind']>(
  { observed = [] }: UpdateRecord,
  kind: Kind,
): ObservationOf<Kind>[] {
  return observed.filter((each): each is ObservationOf<Kind> => each.kind === kind);
}

export function rerunBy({ steps }: UpdateRecord): string[] {
  return steps.filter(({ action }) => action === 'run').map(({ module }) => module);
}

/** The updates after this one that gave the page new code, or tried to. */
export function updatesAfter({ updates }: RuntimeState, { id }: UpdateRecord): UpdateRecord[] {
  return [...updates.values()].filter(
    (other) => other.id > id && other.outcome !== 'held' && other.trigger !== 'rerun',
  );
}

/** A module can also run again off the update's path, when one that is on it imports it back. */
export function travelledThrough({ changed, path, boundaries }: UpdateRecord, module: string): boolean {
  return [changed, boundaries, ...path].some((ids) => ids.includes(module));
}
