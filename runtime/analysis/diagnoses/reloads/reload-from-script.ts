import { list } from '../../../../common/format.ts';
import type { Diagnosis } from '../diagnosis.ts';

/** Frameworks and apps reload the page themselves, and the error that made them do it goes with the console. */
export const reloadFromScript: Diagnosis = {
  code: 'reload-from-script',
  outlivesReload: true,
  inUpdate({ cause, reason, changed, errors, follows }) {
    // With no save behind it, a reload is the app's own business.
    if (cause?.kind !== 'script' || changed.length === 0) return [];
    return [
      {
        severity: errors.length > 0 ? 'warning' : 'info',
        module: changed[0] ?? null,
        message: reason,
        evidence: [
          `It came ${follows === undefined ? 'during' : 'just after'} the update of ${list(changed)}.`,
          ...errors.map(({ message }) => `Thrown before it: ${message}`),
        ],
        location: cause.location,
        fix: null,
      },
    ];
  },
};
