import { explainInvalidation, explainPrediction, type Invalidation } from '../../analysis/explain.ts';
import { amend, graphOf } from '../../analysis/graph.ts';
import { predict } from '../../analysis/propagation.ts';
import { ruleOf } from '../../analysis/rules/index.ts';
import { suggestAccepts } from '../../analysis/suggestions.ts';
import { LIMITS } from '../../model/limits.ts';
import type { RuntimeState } from '../../model/state.ts';
import type { UpdateRecord } from '../../model/update-record.ts';

export type Arrival = Pick<UpdateRecord, 'id' | 'time' | 'trigger' | 'changed'> & { reloadReason?: string };

export type Forecast = UpdateRecord & { outcome: 'hot' | 'reload' };

/** The record that an update will have if it goes as the graph says. It must be made before the graph changes. */
export function forecast(
  runtime: RuntimeState,
  arrival: Arrival,
  invalidations: Invalidation[] = [],
): Forecast {
  const { changed, reloadReason } = arrival;
  if (reloadReason !== undefined) return bareRecord(arrival, 'reload', reloadReason);
  const givenUpBy = invalidations.map(({ module }) => module);
  const graph = givenUpBy.reduce(
    (amended, id) => amend(amended, id, { ownPolicy: 'none', acceptedImports: [] }),
    graphOf(runtime),
  );
  const prediction = predict(ruleOf(runtime), graph, [...changed, ...givenUpBy]);
  const sentences = [
    ...invalidations.slice(0, 1).map(explainInvalidation),
    explainPrediction(graph, prediction),
  ];
  return {
    ...bareRecord(arrival, prediction.outcome, sentences.join(' ')),
    blockers: prediction.blockers.slice(0, LIMITS.blockersPerUpdate),
    boundaries: prediction.boundaries.slice(0, LIMITS.rowsPerUpdate),
    path: prediction.path.slice(0, LIMITS.rowsPerUpdate),
    suggestions: givenUpBy.length > 0 ? [] : suggestAccepts(runtime, changed, prediction),
  };
}

/** A record that the graph has no part in. */
export function bareRecord(
  { id, time, trigger, changed }: Arrival,
  outcome: Forecast['outcome'],
  reason: string,
): Forecast {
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
