import { reachedFrom } from '../../common/reached-from.ts';
import type { Graph } from './graph.ts';
import { depthFirst } from './hotspots/depth-first.ts';
import { predict, type Prediction, type Rule } from './propagation.ts';

const MOST_MODULES_READ = 40_000;
const FEWEST_ASKED = 10;

/**
 * An update enters a cycle at the module that accepts it, where the page's start came in by another. Returns a sentence
 * if, in that new order, a module reads an export that is not there yet.
 */
export function explainFailingCycle(graph: Graph, { reruns, boundaries }: Prediction): string | undefined {
  if (!reruns.some((id) => graph(id)?.readsAtStart)) return undefined;
  const rerun = new Set(reruns);
  const importsOf = (id: string): string[] => {
    const { imports = [], lazyImports = [] } = graph(id) ?? {};
    return imports.filter((each) => rerun.has(each) && !lazyImports.includes(each));
  };
  for (const boundary of boundaries.filter((id) => rerun.has(id))) {
    const { finished } = depthFirst([boundary], importsOf);
    if (!finished.some((id) => importsOf(id).includes(boundary))) continue;
    const waiting = new Set(finished);
    for (const reader of finished) {
      const owner = graph(reader)?.readsAtStart?.find((id) => waiting.has(id));
      if (owner !== undefined)
        return `${boundary} accepts the update, but it is in a cycle of imports. Entered there, the cycle runs ${reader} first, which reads an export of ${owner} as it loads. Vite reloads when an update throws inside a cycle.`;
      waiting.delete(reader);
    }
  }
  return undefined;
}

/** The modules whose saves throw inside a cycle: those of its members that do, and all whose updates reach one of them. */
export function failingInCycles(rule: Rule, graph: Graph, ids: string[]): Set<string> {
  const readers = ids.filter((id) => graph(id)?.readsAtStart);
  const above = reachedFrom(readers, (id) => graph(id)?.importers ?? []);
  const members = reachedFrom(readers, (id) => graph(id)?.imports?.filter((each) => above.has(each)) ?? []);
  const accepts = (id: string): number => Number(graph(id)?.ownPolicy === 'accept');
  // Each forecast reads the whole cycle. In a large one, the members that accept speak for those below them.
  const mostAsked = Math.max(FEWEST_ASKED, MOST_MODULES_READ / members.size);
  const asked = new Set([...members].sort((a, b) => accepts(b) - accepts(a)).slice(0, mostAsked));
  const failing = [...asked].filter((id) => explainFailingCycle(graph, predict(rule, graph, [id])));
  const passesTo = (imported: string, importer: string): boolean => {
    const node = asked.has(imported) ? undefined : graph(imported);
    return node !== undefined && rule.pass(node, graph).passesTo?.includes(importer) === true;
  };
  return reachedFrom(failing, (id) => graph(id)?.imports?.filter((each) => passesTo(each, id)) ?? []);
}
