import { list } from '../../../../common/format.ts';
import { observedIn } from '../../facts.ts';
import type { Diagnosis } from '../diagnosis.ts';
import { describeErrors } from '../evidence.ts';

/** The runtime calls an update done when the modules have run. The framework renders later, and that is where most saves break. */
export const errorAfterUpdate: Diagnosis = {
  code: 'error-after-update',
  outlivesReload: true,
  inUpdate(update) {
    const errors = observedIn(update, 'error');
    const isBlank = observedIn(update, 'blank').length > 0;
    if (update.outcome === 'failed' || (errors.length === 0 && !isBlank)) return [];
    const error = errors.find(({ how }) => how !== 'logged') ?? errors[0];
    const happened = error
      ? `${error.how === 'logged' ? 'logged' : 'threw'}${isBlank ? ' and went blank' : ''}: ${error.message}`
      : 'went blank.';
    return [
      {
        // An error that was caught and logged may have left the page sound.
        severity: isBlank || error?.how !== 'logged' ? 'error' : 'warning',
        module: update.changed[0] ?? null,
        message: `After the update of ${list(update.changed)}, the page ${happened}`,
        evidence: describeErrors(update),
        location: error?.location,
        fix: null,
      },
    ];
  },
};
