import type { ModuleRecord, Override } from '../model/records/module-record.ts';
import type { RuntimeState } from '../model/state.ts';

/** What a propagation rule needs to know of a loaded module. */
export interface GraphNode
  extends
    Pick<ModuleRecord, 'id' | 'entry' | 'failed' | 'ownPolicy' | 'acceptedImports' | 'notUpdatableBecause'>,
    Partial<
      Pick<
        ModuleRecord,
        | 'runs'
        | 'imports'
        | 'lazyImports'
        | 'isEager'
        | 'readsAtStart'
        | 'declinedImports'
        | 'outdated'
        | 'reloadsWhenDisposed'
      >
    > {
  override: Override | null;
  importers: readonly string[];
}

/** Looks a module up; one that never ran has no node. A function, so that a live runtime can be a graph too. */
export type Graph = (id: string) => GraphNode | undefined;

/** A live view of a runtime's state. */
export function graphOf({ modules, overrides, importers }: RuntimeState): Graph {
  return (id) => {
    const record = modules.get(id);
    if (!record) return undefined;
    return {
      ...record,
      override: overrides.get(id)?.policy ?? null,
      importers: record.importerOrder ?? importers.membersOf(id),
    };
  };
}

/** The same graph, but for some facts of one module: a what-if. */
export function amend(graph: Graph, id: string, facts: Partial<GraphNode>): Graph {
  return (wanted) => {
    const node = graph(wanted);
    return node && wanted === id ? { ...node, ...facts } : node;
  };
}
