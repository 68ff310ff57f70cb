import type { RuntimeInfo } from '../model/records/runtime-info.ts';
import type { Suggestion } from '../model/records/update-record.ts';
import type { RuntimeState } from '../model/state.ts';
import { amend, graphOf } from './graph.ts';
import { predict, type Prediction } from './propagation.ts';
import { ruleOf } from './rules/index.ts';

const MOST_SUGGESTIONS = 3;
const MOST_CANDIDATES = 30;

/** The line that makes a module accept its own updates. */
export function acceptCode({ hotApi }: RuntimeInfo): string {
  return `if (${hotApi}) ${hotApi}.accept();`;
}

/** Where one `accept()` would turn this reload into a hot update: safe places first, then the nearest. */
export function suggestAccepts(
  runtime: RuntimeState,
  changed: readonly string[],
  { blockers }: Pick<Prediction, 'blockers'>,
): Suggestion[] {
  const graph = graphOf(runtime);
  const rule = ruleOf(runtime);
  // A module that cuts every chain lies on the first one too.
  const candidates = blockers[0]?.chain.slice(0, MOST_CANDIDATES) ?? [];
  const suggestions = candidates.flatMap((id): Suggestion[] => {
    const record = runtime.modules.get(id);
    if (record?.origin !== 'app' || record.ownPolicy !== 'none') return [];
    if (predict(rule, amend(graph, id, { ownPolicy: 'accept' }), changed).outcome !== 'hot') return [];
    const hasImporters = graph(id)?.importers.length !== 0;
    return [{ module: id, staleExports: hasImporters ? (record.exports ?? []) : [] }];
  });
  const risk = (suggestion: Suggestion): number => Number(suggestion.staleExports.length > 0);
  return suggestions.sort((a, b) => risk(a) - risk(b)).slice(0, MOST_SUGGESTIONS);
}
