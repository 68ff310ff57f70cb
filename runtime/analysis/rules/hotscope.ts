import type { Rule } from '../propagation.ts';

/** Our own runtime decides its updates by this rule, which is the one that Meteor documents. */
export const hotscopeRule: Rule = {
  pass(node, graph) {
    const policy = node.override ?? node.ownPolicy;
    if (policy === 'decline') return { blocks: node.override ? 'forced-decline' : 'declined' };
    if (policy === 'none') return node.entry ? { blocks: 'entry' } : { passesTo: node.importers };
    // Importers that failed with this module never got its exports, so they need another run.
    const failedImporters = node.failed ? node.importers.filter((id) => graph(id)?.failed) : [];
    return { acceptedBy: [node.id], passesTo: failedImporters };
  },
};
