import type { Blocker } from '../model/records/update-record.ts';
import type { Graph, GraphNode } from './graph.ts';

/** What one module does with an update that reaches it. */
export interface Passage {
  /** Why the update cannot be hot, if this module says so. */
  blocks?: Blocker['cause'];
  /** The importer that blocks it, where that is not the module itself. */
  blockedAt?: string;
  /** The modules that take the update over here: itself, or importers with `accept(deps)`. */
  acceptedBy?: readonly string[];
  /** The importers that must be re-run too. */
  passesTo?: readonly string[];
}

/** How one runtime decides an update. */
export interface Rule {
  pass(node: GraphNode, graph: Graph): Passage;
  /** Whether it calls the dispose handlers of the accepted modules alone, and not of all that it re-runs. */
  disposesOnlyBoundaries?: boolean;
  /** Only for a runtime that reloads in more cases than `pass` can tell, module by module. */
  predict?(graph: Graph, changed: readonly string[]): Prediction;
  /** With `predict`: finds those further blockers for one module after another, while the graph stays as it is. */
  blockerFinder?(graph: Graph): (id: string) => Blocker | undefined;
  /** Only for a runtime that re-runs other modules than those that a hot update travels through. */
  reruns?(graph: Graph, changed: readonly string[], walked: Prediction): string[];
}

export interface Prediction {
  outcome: 'hot' | 'reload';
  /** Nearest first; empty for a reload. */
  reruns: string[];
  boundaries: string[];
  /** Shortest chain first. */
  blockers: Blocker[];
  /** The edges travelled, each as [module, importer], nearest first. */
  path: [string, string][];
}

export function predict(rule: Rule, graph: Graph, changed: readonly string[]): Prediction {
  const prediction = rule.predict ? rule.predict(graph, changed) : walk(rule, graph, changed);
  if (!rule.reruns || prediction.outcome === 'reload') return prediction;
  return { ...prediction, reruns: rule.reruns(graph, changed, prediction) };
}

/** Breadth first, so that each blocker is reached by its shortest chain. */
export function walk({ pass }: Pick<Rule, 'pass'>, graph: Graph, changed: readonly string[]): Prediction {
  const reachedFrom = new Map<string, string | null>();
  const boundaries = new Set<string>();
  const blockers: Blocker[] = [];
  const path: [string, string][] = [];

  for (const id of changed) {
    const node = graph(id);
    if (node && node.notUpdatableBecause !== null) blockers.push({ chain: [id], cause: 'not-updatable' });
    else if (node) reachedFrom.set(id, null);
  }
  // A Map's iterator also visits what is added on the way, which makes it the queue.
  for (const id of reachedFrom.keys()) {
    const node = graph(id);
    if (!node) continue;
    const { blocks, blockedAt, acceptedBy = [], passesTo = [] } = pass(node, graph);
    if (blocks) blockers.push({ chain: chainTo(id, reachedFrom).concat(blockedAt ?? []), cause: blocks });
    if (blockedAt) path.push([id, blockedAt]);
    for (const boundary of acceptedBy) {
      boundaries.add(boundary);
      if (boundary !== id) path.push([id, boundary]);
    }
    for (const importer of passesTo) {
      path.push([id, importer]);
      if (!reachedFrom.has(importer)) reachedFrom.set(importer, id);
    }
  }

  const hot = blockers.length === 0;
  return {
    outcome: hot ? 'hot' : 'reload',
    reruns: hot ? [...reachedFrom.keys()] : [],
    boundaries: [...boundaries],
    blockers,
    path,
  };
}

function chainTo(id: string, reachedFrom: ReadonlyMap<string, string | null>): string[] {
  const chain = [];
  for (let link: string | null | undefined = id; typeof link === 'string'; link = reachedFrom.get(link)) {
    chain.push(link);
  }
  return chain.reverse();
}
