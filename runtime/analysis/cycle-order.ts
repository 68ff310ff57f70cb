import type { Graph } from './graph.ts';
import { depthFirst } from './hotspots/depth-first.ts';
import type { Prediction } from './propagation.ts';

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
