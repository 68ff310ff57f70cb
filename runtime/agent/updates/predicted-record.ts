import { explainInvalidation, explainPrediction, type Invalidation } from '../../analysis/explain.ts';
import { amend, graphOf } from '../../analysis/graph.ts';
import { predict } from '../../analysis/propagation.ts';
import { ruleOf } from '../../analysis/rules/index.ts';
import { suggestAccepts } from '../../analysis/suggestions.ts';
import { LIMITS } from '../../model/limits.ts';
import type { UpdateRecord } from '../../model/records/update-record.ts';
import type { RuntimeState } from '../../model/state.ts';

export type Arrival = Pick<UpdateRecord, 'id' | 'time' | 'trigger' | 'changed'> & { reloadReason?: string };

export type PredictedRecord = UpdateRecord & { outcome: 'hot' | 'reload' };

/** The record that an update will have if it goes as the graph says. It must be made before the graph changes. */
export function predictRecord(
  runtime: RuntimeState,
  arrival: Arrival,
  invalidations: Invalidation[] = [],
): PredictedRecord {
  const { changed, reloadReason } = arrival;
  if (reloadReason !== undefined) return bareRecord(arrival, 'reload', reloadReason);
  const invalidators = invalidations.map(({ module }) => module);
  const graph = invalidators.reduce(
    (amended, id) => amend(amended, id, { ownPolicy: 'none', acceptedImports: [] }),
    graphOf(runtime),
  );
  const prediction = predict(ruleOf(runtime), graph, [...changed, ...invalidators]);
  const sentences = [
    ...invalidations.slice(0, 1).map(explainInvalidation),
    explainPrediction(graph, prediction),
  ];
  return {
    ...bareRecord(arrival, prediction.outcome, sentences.join(' ')),
    blockers: prediction.blockers.slice(0, LIMITS.blockersPerUpdate),
    boundaries: prediction.boundaries.slice(0, LIMITS.rowsPerUpdate),
    path: prediction.path.slice(0, LIMITS.rowsPerUpdate),
    suggestions: invalidators.length > 0 ? [] : suggestAccepts(runtime, changed, prediction),
  };
}

/** A record that the graph has no part in. */
export function bareRecord(
  { id, time, trigger, changed }: Arrival,
  outcome: PredictedRecord['outcome'],
  reason: string,
): PredictedRecord {
  return {
    id,
    time,
    trigger,
    changed,
    outcome,
    reason,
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
