import { list, count } from '../../../../common/format.ts';
import { groupBy } from '../../../../common/group-by.ts';
import type { Unwatched } from '../../../model/records/unwatched.ts';
import { explainUnwatched } from '../../explain-cause.ts';
import { factsOf } from '../../facts.ts';
import type { Diagnosis } from '../diagnosis.ts';

/** A file that the dev server does not watch can be saved all day: nothing happens, and even a reload may bring the old code. */
export const notWatched: Diagnosis = {
  code: 'not-watched',
  inPage(runtime) {
    const missed = new Map(
      factsOf(runtime, 'missed-save').map(({ module, unwatched }) => [module, unwatched]),
    );
    // Nobody expects a package to be watched until they have edited it.
    const known = [...runtime.modules.values()].filter(({ origin }) => origin === 'app');
    const files = new Map([...known.map(({ id, unwatched }) => [id, unwatched ?? null] as const), ...missed]);
    const unwatched = [...files].flatMap(([module, why]) =>
      why && why.by !== 'letter-case' ? [{ module, why }] : [],
    );
    // One setting is one trouble, however many files it covers.
    return [...groupBy(unwatched, ({ why }) => JSON.stringify(why))].flatMap(([subject, group]) => {
      const saved = group.filter(({ module }) => missed.has(module));
      const [first] = [...saved, ...group];
      if (!first) return [];
      const { module, why } = first;
      return {
        severity: saved.length > 0 ? 'error' : 'warning',
        module,
        subject,
        message: explainUnwatched(module, why),
        evidence: [
          saved.length > 0
            ? `${list(saved.map((each) => each.module))} changed on disk after the server had compiled it.`
            : `This page runs ${module}.`,
          ...(group.length > 1 ? [`The same holds for ${count(group.length - 1, 'other module')}.`] : []),
        ],
        fix: fixFor(why),
      };
    });
  },
};

function fixFor(why: Exclude<Unwatched, { by: 'letter-case' }>): string {
  switch (why.by) {
    case 'setting':
      return `Change ${why.setting} so that it no longer covers this file, and restart the dev server.`;
    case 'default':
      return `Keep source files out of ${why.folder}.`;
    case 'prebundled':
      return 'Take its package out of optimizeDeps.include, so that Vite serves it as source. If it must stay there, restart Vite with --force after each edit.';
    case 'package':
      return `To see this edit, restart Vite with --force. To go on editing ${why.name}, move it out of node_modules and link it.`;
  }
}
