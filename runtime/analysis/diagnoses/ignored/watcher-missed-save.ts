import { explainCause } from '../../explain-cause.ts';
import { factsOf } from '../../facts.ts';
import { type Diagnosis, withCode } from '../diagnosis.ts';

/** A watcher gets no events from some disks, such as a folder that is shared with a container or with WSL. */
export const watcherMissedSave: Diagnosis = {
  code: 'watcher-missed-save',
  inPage: (runtime) =>
    factsOf(runtime, 'missed-save')
      .filter(({ unwatched }) => unwatched === null)
      .map(({ module }) => ({
        severity: 'error',
        module,
        message: explainCause({ kind: 'missed-save', unwatched: null }, [module]),
        evidence: [
          'Its time on disk changed after the server had compiled it.',
          'No setting leaves it unwatched.',
        ],
        fix: withCode(
          'Save it again. If that does nothing either, this disk sends no events, and the watcher has to poll:',
          'server: { watch: { usePolling: true } }',
        ),
      })),
};
