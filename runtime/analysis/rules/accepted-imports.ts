import type { Graph, GraphNode } from '../graph.ts';

/** Parts a module's importers into those that take its update with `accept(deps)`, and the rest. */
export function passToImporters(
  { id, importers }: GraphNode,
  graph: Graph,
): { acceptedBy: string[]; passesTo: string[] } {
  const accepts = (importer: string): boolean => graph(importer)?.acceptedImports.includes(id) === true;
  return {
    acceptedBy: importers.filter(accepts),
    passesTo: importers.filter((importer) => !accepts(importer)),
  };
}
