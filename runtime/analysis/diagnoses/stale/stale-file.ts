import { observedIn } from '../../facts.ts';
import type { Diagnosis, Finding } from '../diagnosis.ts';

/** Part of a build is loaded past the module runtime, and a hot update does not reach it. */
export const staleFile: Diagnosis = {
  code: 'stale-file',
  inUpdate: (update) =>
    observedIn(update, 'not-taken').flatMap(({ what, module, name }): Finding[] => {
      const common = { severity: 'error', module, subject: name } as const;
      if (what === 'stylesheet')
        return [
          {
            ...common,
            message: `The page still links the stylesheet ${name}, which the new build has under another name.`,
            evidence: [
              `The save of ${module} changed the name of its chunk's stylesheet.`,
              'No link in the page has the new name.',
            ],
            fix: 'In development, leave [contenthash] out of the filename and chunkFilename of the plugin that extracts CSS.',
          },
        ];
      if (what !== 'worker') return [];
      return [
        {
          ...common,
          message: `The worker ${name} keeps the old ${module}.`,
          evidence: [
            `${module} is in the worker's bundle too.`,
            'The worker was started before the save, and gets no updates.',
          ],
          fix: 'Reload the page, or start the worker again.',
        },
      ];
    }),
};
