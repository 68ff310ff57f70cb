import { list } from '../../../../common/format.ts';
import { factsOf } from '../../facts.ts';
import type { Diagnosis } from '../diagnosis.ts';

/** On macOS and Windows an import works in any letter case, but a watcher's events match only the true one. */
export const letterCase: Diagnosis = {
  code: 'letter-case',
  inPage: (runtime) =>
    [...runtime.modules.values()].flatMap(({ id, unwatched }) => {
      if (unwatched?.by !== 'letter-case') return [];
      const wasSaved = factsOf(runtime, 'missed-save').some(({ module }) => module === id);
      const importers = runtime.importers.membersOf(id);
      return {
        severity: wasSaved ? 'error' : 'warning',
        module: id,
        message: `${id} is imported in another letter case than it has on disk, ${unwatched.onDisk}, so its saves reach no module.`,
        evidence: [
          `On disk: ${unwatched.onDisk}`,
          `Imported as ${id}${importers.length > 0 ? ` by ${list(importers)}` : ''}.`,
          ...(wasSaved ? ['It changed on disk after the server had compiled it.'] : []),
        ],
        fix: `Spell the import as the file is spelled: ${unwatched.onDisk}.`,
      };
    }),
};
