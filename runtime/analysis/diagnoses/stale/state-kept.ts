import { observedIn } from '../../facts.ts';
import type { Diagnosis } from '../diagnosis.ts';

/** Keeping state is the point of a hot update, until the initial state is what was edited. */
export const stateKept: Diagnosis = {
  code: 'state-kept',
  inUpdate: (update) =>
    // Where the page has changed, the save has had its effect.
    update.trail?.rendered !== undefined
      ? []
      : observedIn(update, 'not-taken')
          .filter(({ what }) => what === 'pinia-state')
          .map(({ module, name }) => ({
            severity: 'info',
            module,
            subject: name,
            message: `Pinia keeps the current state of “${name}”, so a changed initial value shows only after a reload.`,
            evidence: [
              `${module} ran again, and passed the update to its accept() callback.`,
              'The document did not change.',
            ],
            fix: null,
          })),
};
