import { list } from '../../../../common/format.ts';
import { observedIn, rerunBy } from '../../facts.ts';
import type { Diagnosis } from '../diagnosis.ts';
import { describeErrors } from '../evidence.ts';

/** An entry that runs again mounts the app a second time, and the first goes on running beside it. */
export const secondRoot: Diagnosis = {
  code: 'second-root',
  outlivesReload: true,
  inUpdate: (update, { info }) =>
    observedIn(update, 'second-root').map(({ library, container, module }) => ({
      severity: 'error',
      module: module ?? update.changed[0] ?? null,
      subject: container,
      message: `The update made a second ${library} root on ${container}, while the first was still mounted.`,
      evidence: [
        ...(module ? [`${module} had made the first root.`] : []),
        `The update re-ran ${list(rerunBy(update))}.`,
        ...describeErrors(update),
      ],
      fix: `Let ${module ?? 'the entry'} only start the app: move its components into files of their own, and take out any accept().`,
      // Only a reload takes the first root away.
      holds: update.id >= (info.page?.firstUpdate ?? 0) || undefined,
    })),
};
