import type { Rule } from '../propagation.ts';
import { passToImporters } from './accepted-imports.ts';

/** How the hot runtime of webpack decides an update. Rspack's does the same. */
export const webpackRule: Rule = {
  pass(node, graph) {
    const policy = node.override ?? node.ownPolicy;
    if (policy === 'accept') return { acceptedBy: [node.id] };
    if (policy === 'decline') return { blocks: node.override ? 'forced-decline' : 'declined' };
    if (node.entry) return { blocks: 'entry' };
    const decliner = node.importers.find((id) => graph(id)?.declinedImports?.includes(node.id));
    return decliner ? { blocks: 'declined', blockedAt: decliner } : passToImporters(node, graph);
  },
};
