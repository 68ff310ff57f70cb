import { observedIn } from '../../facts.ts';
import { declineCode } from '../../hot-code.ts';
import { type Diagnosis, withCode } from '../diagnosis.ts';

/** A custom element's class cannot be replaced. A guard around define() keeps the re-run from throwing, and keeps the old class. */
export const staleElement: Diagnosis = {
  code: 'stale-element',
  inUpdate: (update, { info }) =>
    observedIn(update, 'not-taken')
      .filter(({ what }) => what === 'element')
      .map(({ module, name }) => ({
        severity: 'error',
        module,
        subject: name,
        message: `<${name}> keeps its old class, although ${module} ran again.`,
        evidence: [
          `An earlier run of ${module} defined <${name}>.`,
          'This run found it defined, and did not define it.',
        ],
        fix: withCode(
          `Have saves of ${module} reload the page, in place of any accept():`,
          declineCode(info, module),
        ),
        holds: true,
      })),
};
