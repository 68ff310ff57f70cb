import type { RuntimeInfo } from '../../../model/records/runtime-info.ts';
import { observedIn } from '../../facts.ts';
import { declineCode } from '../../hot-code.ts';
import { type Diagnosis, withCode } from '../diagnosis.ts';

/** Pinia keeps a store by its id. New code for it is used only if its module hands that to acceptHMRUpdate. */
export const staleStore: Diagnosis = {
  code: 'stale-store',
  inUpdate: (update, { info }) =>
    observedIn(update, 'not-taken')
      .filter(({ what }) => what === 'pinia-store')
      .map(({ module, name }) => ({
        severity: 'error',
        module,
        subject: name,
        message: `The Pinia store “${name}” keeps its old actions and getters, although ${module} ran again.`,
        evidence: [
          'Pinia had made the store before the update.',
          'The instance that made it did not pass the update to acceptHMRUpdate.',
        ],
        fix: fixFor(module, name, info),
        holds: true,
      })),
};

function fixFor(module: string, name: string, info: RuntimeInfo): string {
  // acceptHMRUpdate needs an accept() that is given the new module, which only Vite has.
  if (info.kind !== 'vite')
    return withCode(`Have saves of ${module} reload the page:`, declineCode(info, module));
  const isNamed = name !== 'default' && /^[\w$]+$/.test(name);
  return withCode(
    `Add this to ${module}${isNamed ? '' : ', with the store in a constant named useStore'}, and reload once:`,
    [
      "import { acceptHMRUpdate } from 'pinia';",
      `if (import.meta.hot) import.meta.hot.accept(acceptHMRUpdate(${isNamed ? name : 'useStore'}, import.meta.hot));`,
    ].join('\n'),
  );
}
