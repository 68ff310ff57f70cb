import type { Graph, GraphNode } from '../graph.ts';
import type { Passage, Rule } from '../propagation.ts';
import { passToImporters } from './accepted-imports.ts';

/**
 * How a page decides an update in Vite's bundled dev mode. Unlike Vite's server it knows its entries, counts only
 * modules that have run, and disposes of every module on the update's way.
 */
export const rolldownRule: Rule = {
  pass,

  /** The page runs the accepted modules, which run their imports. One that only an orphan imports stays disposed. */
  reruns(graph, _, walked) {
    const disposed = new Set(walked.reruns);
    const reruns = new Set(
      walked.reruns.filter((id) => pass(graph(id) as GraphNode, graph).acceptedBy?.length),
    );
    for (const id of reruns)
      for (const imported of graph(id)?.imports ?? []) if (disposed.has(imported)) reruns.add(imported);
    return walked.reruns.filter((id) => reruns.has(id));
  },
};

function pass(node: GraphNode, graph: Graph): Passage {
  if (node.override === 'decline') return { blocks: 'forced-decline' };
  if (!node.override && (node.reloadsWhenDisposed || node.ownPolicy === 'decline'))
    return { blocks: 'declined' };
  if ((node.override ?? node.ownPolicy) === 'accept') return { acceptedBy: [node.id] };
  if (node.entry) return { blocks: 'entry' };
  const { acceptedBy, passesTo } = passToImporters(node, graph);
  // It accepts some of its exports.
  return {
    acceptedBy: node.acceptedImports.includes(node.id) ? [node.id, ...acceptedBy] : acceptedBy,
    passesTo,
  };
}
