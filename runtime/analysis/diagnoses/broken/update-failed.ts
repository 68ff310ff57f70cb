import { list } from '../../../../common/format.ts';
import { explainError } from '../../explain.ts';
import { rerunBy } from '../../facts.ts';
import { declineCode } from '../../hot-code.ts';
import { type Diagnosis, withCode } from '../diagnosis.ts';
import { describeErrors } from '../evidence.ts';

/** An update that throws halfway leaves some modules disposed and others new. */
export const updateFailed: Diagnosis = {
  code: 'update-failed',
  outlivesReload: true,
  inUpdate(update, runtime) {
    if (update.outcome !== 'failed') return [];
    return update.errors.slice(0, 1).map((error) => {
      const { action, module, location } = error;
      // Code that ran before and has not changed can only have failed because it ran twice.
      const isUnchanged = update.trigger === 'rerun' || !update.changed.includes(module);
      const ranTwice = action === 'run' && isUnchanged && rerunBy(update).includes(module);
      const saysTwice = action === 'run' && /\balready\b|duplicate/i.test(error.message);
      return {
        severity: 'error',
        module,
        message: explainError(error),
        evidence: [
          `The update of ${list(update.changed)} failed${rerunBy(update).length > 0 ? `, after it had begun to run ${list(rerunBy(update))}` : ''}.`,
          ...update.errors.slice(1).map((each) => explainError(each)),
          ...(ranTwice ? [`${module} itself had not changed.`] : []),
          ...describeErrors(update),
        ],
        location,
        fix: saysTwice
          ? withCode(
              `If ${module} registers something that can be registered once, have its saves reload the page, in place of any accept():`,
              declineCode(runtime.info, module),
            )
          : null,
      };
    });
  },
};
