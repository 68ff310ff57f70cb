import { explainCause } from '../../analysis/explain-cause.ts';
import { explainInvalidation, explainPrediction } from '../../analysis/explain.ts';
import { factsOf } from '../../analysis/facts.ts';
import { savedFilesOf } from '../../analysis/files.ts';
import { amend, graphOf } from '../../analysis/graph.ts';
import { predict } from '../../analysis/propagation.ts';
import { predictSave, ruleOf } from '../../analysis/rules/index.ts';
import { onArrival } from '../../analysis/save-outlook.ts';
import { suggestAccepts } from '../../analysis/suggestions.ts';
import { LIMITS } from '../../model/limits.ts';
import type { Invalidation, PredictedOutcome, UpdateRecord } from '../../model/records/update-record.ts';
import type { RuntimeState } from '../../model/state.ts';
import type { IncomingUpdate, Reason } from '../host.ts';

export type Arrival = Pick<UpdateRecord, 'id' | 'time' | 'trigger' | 'changed' | 'trail'> &
  Pick<IncomingUpdate, 'reloadReason' | 'handledBy'>;

export type PredictedRecord = UpdateRecord & { outcome: PredictedOutcome };

/** The record that an update will have if it goes as the graph says. It must be made before the graph changes. */
export function predictRecord(
  runtime: RuntimeState,
  arrival: Arrival,
  invalidations: Invalidation[] = [],
): PredictedRecord {
  return {
    ...predictByModules(runtime, arrival, invalidations),
    changed: savedFilesOf(runtime, arrival.changed),
  };
}

function predictByModules(
  runtime: RuntimeState,
  arrival: Arrival,
  invalidations: Invalidation[],
): PredictedRecord {
  const { changed, reloadReason, handledBy, trigger } = arrival;
  if (reloadReason !== undefined) {
    const seemedHot =
      factsOf(runtime, 'reloads-on-any-update').length === 0 &&
      predictSave(runtime, changed).reruns.length > 0;
    return { ...bareRecord(arrival, 'reload', reloadReason), ...(seemedHot && { predicted: 'hot' }) };
  }
  if (handledBy) return bareRecord(arrival, 'hot', handledBy);
  const invalidators = invalidations.map(({ module }) => module);
  const graph = invalidators.reduce(
    (amended, id) => amend(amended, id, { ownPolicy: 'none', acceptedImports: [] }),
    graphOf(runtime),
  );
  const prediction = predict(ruleOf(runtime), graph, [...changed, ...invalidators]);
  // A re-run goes by the graph alone, since no client has a say in it.
  const { outcome, reason } =
    trigger === 'rerun'
      ? { outcome: prediction.outcome, reason: explainPrediction(graph, prediction) }
      : onArrival(runtime, changed, prediction, graph);
  const isUnreached = outcome === 'ignored' && prediction.path.length + prediction.blockers.length === 0;
  return {
    ...bareRecord(
      arrival,
      outcome,
      [...invalidations.slice(0, 1).map(explainInvalidation), reason].join(' '),
    ),
    ...(isUnreached && { cause: { kind: 'not-loaded' } }),
    ...(invalidations.length > 0 && { invalidations: invalidations.slice(0, LIMITS.rowsPerUpdate) }),
    blockers: prediction.blockers.slice(0, LIMITS.blockersPerUpdate),
    boundaries: prediction.boundaries.slice(0, LIMITS.rowsPerUpdate),
    path: prediction.path.slice(0, LIMITS.rowsPerUpdate),
    suggestions: invalidators.length > 0 ? [] : suggestAccepts(runtime, changed, prediction),
  };
}

/** A record that the graph has no part in. */
export function bareRecord(
  { id, time, trigger, changed, trail }: Arrival,
  outcome: PredictedOutcome,
  reason: Reason,
): PredictedRecord {
  return {
    id,
    time,
    trigger,
    changed,
    outcome,
    ...explained(reason, changed),
    ...(trail && { trail }),
    expected: null,
    duration: null,
    blockers: [],
    boundaries: [],
    path: [],
    steps: [],
    errors: [],
    suggestions: [],
  };
}

export function explained(reason: Reason, changed: string[]): Pick<UpdateRecord, 'reason' | 'cause'> {
  return typeof reason === 'string' ? { reason } : { reason: explainCause(reason, changed), cause: reason };
}
