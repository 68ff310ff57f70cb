import { reachedFrom } from '../../../common/reached-from.ts';
import type { Graph, GraphNode } from '../graph.ts';
import type { Passage, Prediction, Rule } from '../propagation.ts';
import { passToImporters } from './accepted-imports.ts';

/**
 * How Vite's server decides an update. It knows no entries, only modules that nothing imports. A module that accepts
 * some of its exports lists itself among its accepted imports: it is a boundary, and the update goes on all the same.
 */
export const viteRule: Rule = {
  pass,
  disposesOnlyBoundaries: true,

  /** The page imports each accepted module anew, and with it all that has a new address, on the update's path or not. */
  reruns(graph, changed, walked) {
    const renamed = renamedBy(graph, changed);
    const travelled = new Set(walked.reruns);
    const reruns = new Set(acceptancesOf(graph, walked).map(({ accepted }) => accepted));
    for (const id of reruns) {
      const { imports = [], lazyImports = [] } = graph(id) ?? {};
      for (const imported of imports) {
        const node = graph(imported);
        // Whether `import()` is called again, only the code knows. It is expected where the update needs it.
        const isDue = lazyImports.includes(imported)
          ? travelled.has(imported)
          : renamed.has(imported) || node?.outdated;
        if (node?.runs !== 0 && isDue) reruns.add(imported);
      }
    }
    return [...new Set([...walked.reruns.filter((id) => reruns.has(id)), ...reruns])];
  },
};

function pass(node: GraphNode, graph: Graph): Passage {
  if (node.override === 'decline') return { blocks: 'forced-decline' };
  if (!node.override && node.reloadsWhenDisposed) return { blocks: 'declined' };
  if ((node.override ?? node.ownPolicy) === 'accept') return { acceptedBy: [node.id] };
  const { acceptedBy, passesTo } = passToImporters(node, graph);
  if (node.acceptedImports.includes(node.id)) return { acceptedBy: [node.id, ...acceptedBy], passesTo };
  return node.importers.length === 0 ? { blocks: 'entry' } : { acceptedBy, passesTo };
}

export interface Acceptance {
  boundary: string;
  /** The boundary itself, or its import. */
  accepted: string;
}

/** Where the page takes a hot update. It ignores a boundary that it has not run. */
export function acceptancesOf(graph: Graph, walked: Prediction): Acceptance[] {
  return walked.reruns.flatMap((accepted) => {
    const node = graph(accepted);
    const boundaries = (node && pass(node, graph).acceptedBy) ?? [];
    return boundaries.filter((id) => graph(id)?.runs !== 0).map((boundary) => ({ boundary, accepted }));
  });
}

/** The modules that a change gives a new address: all above it, even past a module that accepts its own updates. */
export function renamedBy(graph: Graph, changed: readonly string[]): Set<string> {
  return reachedFrom(changed, (id) => {
    const node = graph(id);
    return node ? passToImporters(node, graph).passesTo : [];
  });
}
