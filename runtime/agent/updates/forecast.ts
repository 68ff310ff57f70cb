import { explainPrediction } from '../../analysis/explain.ts';
import { graphOf } from '../../analysis/graph.ts';
import { predictSave } from '../../analysis/rules/index.ts';
import { suggestAccepts } from '../../analysis/suggestions.ts';
import { LIMITS } from '../../model/limits.ts';
import type { RuntimeState } from '../../model/state.ts';
import type { UpdateRecord } from '../../model/update-record.ts';

export type Arrival = Pick<UpdateRecord, 'id' | 'time' | 'trigger' | 'changed'> & { reloadReason?: string };

export type Forecast = UpdateRecord & { outcome: 'hot' | 'reload' };

/** The record that an update will have if it goes as the graph says. It must be made before the graph changes. */
export function forecast(runtime: RuntimeState, arrival: Arrival): Forecast {
  const { changed, reloadReason } = arrival;
  if (reloadReason !== undefined) return bareRecord(arrival, 'reload', reloadReason);
  const prediction = predictSave(runtime, changed);
  return {
    ...bareRecord(arrival, prediction.outcome, explainPrediction(graphOf(runtime), prediction)),
    blockers: prediction.blockers.slice(0, LIMITS.blockersPerUpdate),
    boundaries: prediction.boundaries.slice(0, LIMITS.rowsPerUpdate),
    path: prediction.path.slice(0, LIMITS.rowsPerUpdate),
    suggestions: suggestAccepts(runtime, changed, prediction),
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
