import { formatLocation } from '../../../common/format.ts';
import type { ObservationOf, StaleExport } from '../../model/records/observation.ts';
import type { UpdateRecord } from '../../model/records/update-record.ts';
import type { RuntimeState } from '../../model/state.ts';
import { observedIn, rerunBy, updatesAfter } from '../facts.ts';
import type { Finding } from './diagnosis.ts';

// What several diagnoses say alike.

const HOW = { uncaught: 'Uncaught', rejected: 'Unhandled rejection', logged: 'Logged' };

/** The errors that followed an update, and a page left blank. */
export function describeErrors(update: UpdateRecord): string[] {
  return [
    ...observedIn(update, 'error').map(
      ({ how, message, location, delay }) =>
        `${HOW[how]} ${Math.round(delay)} ms into the update: ${message}${location ? ` (${formatLocation(location)})` : ''}`,
    ),
    ...observedIn(update, 'blank').map(
      () => 'The page showed something before the update, and nothing after it.',
    ),
  ];
}

/** The part of a finding that holds for any export of which an importer keeps the old one. */
export function staleFinding(
  { module, importer, importerRuns, byName }: ObservationOf<'stale-exports'>,
  exports: StaleExport[],
  update: UpdateRecord,
  runtime: RuntimeState,
): Pick<Finding, 'module' | 'subject' | 'evidence' | 'holds'> {
  return {
    module,
    subject: importer,
    evidence: [
      `${module} ran again, and ${importer} did not.`,
      ...exports.map(describeChange),
      ...(byName ? [] : [`${importer} takes the whole module, so which exports it reads is not known.`]),
    ],
    // A later update of the module compares with what the importer holds, and says so again.
    holds:
      runtime.modules.get(importer)?.runs === importerRuns &&
      !updatesAfter(runtime, update).some((later) => rerunBy(later).includes(module)),
  };
}

function describeChange({ name, differs, was, is }: StaleExport): string {
  if (was !== undefined && is !== undefined) return `“${name}” was ${was}, and is now ${is}.`;
  return differs === 'content' ? `The new “${name}” differs from the old.` : `“${name}” was made anew.`;
}
