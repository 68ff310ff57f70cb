import { observedIn } from '../../facts.ts';
import type { Diagnosis } from '../diagnosis.ts';

/** New code can run without React ever hearing of it. The update is hot, and the screen shows the old component. */
export const staleComponent: Diagnosis = {
  code: 'stale-component',
  inUpdate: (update) =>
    observedIn(update, 'not-taken')
      .filter(({ what }) => what === 'component')
      .map(({ module, name }) => ({
        severity: 'error',
        module,
        subject: name,
        message: `React still renders the old “${name}” of ${module}.`,
        evidence: [
          `${module} ran again and exports a new “${name}”.`,
          'The mounted tree still holds the old function.',
        ],
        fix: 'Fast Refresh did not replace it. That happens when the refresh transform does not cover the file, when React is a production build, and when React loads before the refresh runtime, as an external or from a second bundle.',
      })),
};
