import { count, formatChain, formatLocation, list } from '../../common/format.ts';
import type { Problem } from '../model/records/problem.ts';
import type { SideEffectRecord } from '../model/records/side-effect-record.ts';
import type { Blocker, Invalidation, Suggestion, UpdateError } from '../model/records/update-record.ts';
import type { Graph } from './graph.ts';
import type { Prediction } from './propagation.ts';

// The sentences of the panel, the console, the audit and the test kit all come from here.

export function explainPrediction(graph: Graph, { blockers, boundaries, reruns, path }: Prediction): string {
  const [blocker] = blockers;
  if (blocker) return explainBlocker(graph, blocker);
  if (reruns.length === 0 && path.length > 0)
    return 'The update reaches no running module that accepts or refuses it, so nothing re-runs.';
  if (reruns.length === 0) return 'Nothing that changed has run in this page, so nothing re-runs.';
  const rerun = `${count(reruns.length, 'module')} re-run${reruns.length === 1 ? 's' : ''}`;
  if (boundaries.length === 0) return `No running module imports it, so ${rerun}.`;
  const named = boundaries.map((id) => (graph(id)?.override === 'accept' ? `${id} (forced)` : id));
  return `${list(named)} accept${named.length === 1 ? 's' : ''} the update, so ${rerun}.`;
}

function explainBlocker(graph: Graph, { chain, cause }: Blocker): string {
  const blocker = chain.at(-1) ?? '';
  const direct = chain.length === 1;
  const travels = `The update travels ${formatChain(chain)}`;
  switch (cause) {
    case 'entry':
      if (graph(blocker)?.isEager)
        return `${direct ? blocker : `${travels}, which`} is loaded eagerly, has no importer and does not accept its own updates.`;
      return direct
        ? `${blocker} is an entry and does not accept its own updates.`
        : `${travels} and reaches the entry, because no module on the way accepts it.`;
    case 'declined':
      return direct ? `${blocker} declines updates.` : `${travels}, and ${blocker} declines it.`;
    case 'forced-decline':
      return direct
        ? `An override forces ${blocker} to decline updates.`
        : `${travels}, and an override forces ${blocker} to decline it.`;
    case 'revisited':
      return (
        `${travels}, whose importers it has already visited through a diamond or a cycle, ` +
        'and Meteor counts that as a refusal.'
      );
    case 'unimported':
      return `${direct ? blocker : `${travels}, which`} has no running importer, and Meteor counts that as a refusal.`;
    case 'not-updatable': {
      const because = graph(blocker)?.notUpdatableBecause;
      return `The server cannot send ${blocker} as an update${because ? `, because ${because}` : ''}.`;
    }
  }
}

export function explainInvalidation({ module, message }: Invalidation): string {
  return `${module} called invalidate()${message ? `: “${message}”` : ''}.`;
}

export function explainError({ action, module, message }: Omit<UpdateError, 'location'>): string {
  const subject = {
    fetch: `The new code of ${module} could not be loaded`,
    dispose: `A dispose handler of ${module} threw`,
    run: `${module} threw when it was re-run`,
  }[action];
  return `${subject}: ${message}`;
}

export function explainSuggestion({ module, staleExports }: Suggestion): string {
  const advice = `Accepting updates in ${module} would make this save hot`;
  if (staleExports.length === 0) return `${advice}.`;
  return `${advice}, but its importers would keep the old ${list(staleExports)}.`;
}

/** The sentence, and below it what was observed and the fix. */
export function explainProblem({ severity, code, message, evidence, location, fix }: Problem): string {
  const details = [
    ...evidence.map((line) => `- ${line}`),
    ...(location ? [`At ${formatLocation(location)}.`] : []),
    ...(fix ? [`Fix: ${fix}`] : []),
  ];
  return [`${severity} ${code}: ${message}`, ...details.map((text) => text.replace(/^/gm, '  '))].join('\n');
}

/** A sentence, and below it the code that would mend the leak. */
export function explainLeak({
  module,
  instance,
  kind,
  label,
  location,
  reason,
  fix,
}: SideEffectRecord): string {
  const where = location ? `, made at ${formatLocation(location)}` : '';
  const sentence = `Run ${instance} of ${module} left its ${kind} behind (${label})${where}.`;
  return `${sentence}${reason ? ` ${reason}` : ''}\n${fix.replace(/^/gm, '    ')}`;
}
