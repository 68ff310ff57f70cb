import { isScript, type ModuleRecord } from '../model/records/module-record.ts';
import type { Suggestion } from '../model/records/update-record.ts';
import type { RuntimeState } from '../model/state.ts';
import { amend, graphOf } from './graph.ts';
import { predict, type Prediction } from './propagation.ts';
import { type Hazard, hazardOfRerun } from './rerun-safety.ts';
import { ruleOf } from './rules/index.ts';

const MOST_SUGGESTIONS = 3;
const MOST_CANDIDATES = 30;

/** A module where one `accept()` would make a save hot, and the harm that this would do. */
export interface AcceptPlace {
  module: string;
  hazard: Hazard | undefined;
}

/** Where one `accept()` would turn this reload into a hot update, and do no harm. Nearest first. */
export function suggestAccepts(
  runtime: RuntimeState,
  changed: readonly string[],
  prediction: Pick<Prediction, 'blockers'>,
): Suggestion[] {
  return acceptPlaces(runtime, changed, prediction)
    .filter(({ hazard }) => !hazard)
    .slice(0, MOST_SUGGESTIONS)
    .map(({ module }) => ({ module, staleExports: [] }));
}

export function acceptPlaces(
  runtime: RuntimeState,
  changed: readonly string[],
  { blockers }: Pick<Prediction, 'blockers'>,
): AcceptPlace[] {
  // A module that cuts every chain lies on the first one too.
  const candidates = blockers[0]?.chain.slice(0, MOST_CANDIDATES) ?? [];
  if (candidates.length === 0) return [];
  const graph = graphOf(runtime);
  const rule = ruleOf(runtime);
  const risky = [...runtime.modules.values()].filter(
    (each) => each.origin === 'app' && hazardOfRerun(each, false),
  );

  return candidates.flatMap((id): AcceptPlace[] => {
    const record = runtime.modules.get(id);
    if (record?.origin !== 'app' || record.ownPolicy !== 'none' || !isScript(id)) return [];
    const accepting = amend(graph, id, { ownPolicy: 'accept' });
    const { outcome, reruns } = predict(rule, accepting, changed);
    if (outcome !== 'hot') return [];
    // The line also turns other saves hot, and what those re-run must be safe too.
    const turnsHot = ({ id: other }: ModuleRecord): boolean =>
      predict(rule, accepting, [other]).outcome === 'hot' && predict(rule, graph, [other]).outcome !== 'hot';
    const hazards = risky.flatMap((each) => {
      const hazard = hazardOfRerun(each, !rule.disposesOnlyBoundaries || each.id === id);
      return hazard && (reruns.includes(each.id) || turnsHot(each)) ? [hazard] : [];
    });
    const own = hazards.find(({ module }) => module === id);
    const worst = hazards.find(({ kind }) => kind === 'registration') ?? hazards[0];
    return [{ module: id, hazard: own ?? staleExportsOf(runtime, record) ?? worst }];
  });
}

function staleExportsOf({ importers }: RuntimeState, { id, exports }: ModuleRecord): Hazard | undefined {
  const isHeld = importers.has(id) && exports !== null && exports.length > 0;
  return isHeld ? { kind: 'exports', module: id, exports } : undefined;
}
