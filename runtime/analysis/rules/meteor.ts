import type { Blocker } from '../../model/records/update-record.ts';
import type { Graph, GraphNode } from '../graph.ts';
import { type Passage, type Rule, walk } from '../propagation.ts';

/**
 * What Meteor's client really does. It reloads in more cases than it documents: it walks depth first with one
 * set of visited modules, and a module that has no importer left to visit counts as refusing.
 */
export const meteorRule: Rule = {
  pass,

  predict(graph, changed) {
    const prediction = walk({ pass }, graph, changed);
    if (prediction.outcome === 'reload') return prediction;
    const onward = onwardIn(graph);
    const blockers = changed.flatMap((id) => findDeadEnd(id, onward) ?? []);
    return blockers.length === 0 ? prediction : { ...prediction, outcome: 'reload', reruns: [], blockers };
  },

  blockerFinder(graph) {
    const onward = onwardIn(graph);
    const hot = new Set<string>();
    return (id) => {
      // A module with one importer is hot if that importer is, which spares most modules a walk of their own.
      const line = new Set([id]);
      let top = id;
      while (!hot.has(top) && onward(top).length === 1) {
        top = onward(top)[0] as string;
        if (line.has(top)) return findDeadEnd(id, onward);
        line.add(top);
      }
      const blocker = hot.has(top) ? undefined : findDeadEnd(top, onward);
      if (blocker) return top === id ? blocker : findDeadEnd(id, onward);
      for (const member of line) hot.add(member);
      return undefined;
    };
  },
};

function pass(node: GraphNode): Passage {
  const policy = node.override ?? node.ownPolicy;
  if (policy === 'decline') return { blocks: node.override ? 'forced-decline' : 'declined' };
  if (policy === 'accept') return { acceptedBy: [node.id] };
  // Even an entry leaves the decision to its importers, if it has any.
  if (node.importers.length > 0) return { passesTo: node.importers };
  return { blocks: node.entry || node.isEager ? 'entry' : 'unimported' };
}

/** The importers that a module passes an update on to. */
type Onward = (id: string) => readonly string[];

function onwardIn(graph: Graph): Onward {
  const known = new Map<string, readonly string[]>();
  return (id) => {
    let importers = known.get(id);
    if (!importers) {
      const node = graph(id);
      known.set(id, (importers = (node && pass(node).passesTo) ?? []));
    }
    return importers;
  };
}

/** The first module on Meteor's walk from `changed` whose importers have all been visited. */
function findDeadEnd(changed: string, onward: Onward): Blocker | undefined {
  const visited = new Set([changed]);
  const trail = [{ id: changed, importers: onward(changed), next: 0, wentOn: false }];
  for (let step = trail.at(-1); step; step = trail.at(-1)) {
    const importer = step.importers[step.next++];
    if (importer === undefined) {
      if (!step.wentOn && step.importers.length > 0)
        return { chain: trail.map(({ id }) => id), cause: 'revisited' };
      trail.pop();
    } else if (!visited.has(importer)) {
      visited.add(importer);
      step.wentOn = true;
      trail.push({ id: importer, importers: onward(importer), next: 0, wentOn: false });
    }
  }
  return undefined;
}
