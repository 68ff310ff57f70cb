import { formatChain } from '../../../../common/format.ts';
import type { RuntimeState } from '../../../model/state.ts';
import type { Diagnosis } from '../diagnosis.ts';
import { cutImport } from '../evidence.ts';

/** An update enters a cycle at another module than the page's start did, so the modules run in another order. */
export const reloadInCycle: Diagnosis = {
  code: 'reload-in-cycle',
  outlivesReload: true,
  inUpdate({ cause, reason, errors }, { modules }) {
    if (cause?.kind !== 'failed-in-cycle') return [];
    const { cycle, error } = cause;
    const imported = firstToLoad(cycle, modules);
    const module = cycle[cycle.lastIndexOf(imported) - 1] ?? '';
    return [
      {
        severity: 'warning',
        module,
        message: reason,
        evidence: [`Each imports the next: ${formatChain(cycle)}.`, `Thrown while they ran again: ${error}`],
        location: errors[0]?.location,
        fix: cutImport(imported, [module]),
        holds:
          cycle.slice(1).every((id, index) => modules.get(cycle[index] ?? '')?.imports.includes(id)) &&
          undefined,
      },
    ];
  },
};

/** The member of the cycle that is nearest to an entry. The import of that one is the import that points backwards. */
function firstToLoad(cycle: string[], modules: RuntimeState['modules']): string {
  const reached = new Set([...modules.values()].filter(({ entry }) => entry).map(({ id }) => id));
  for (const id of reached) {
    if (cycle.includes(id)) return id;
    for (const imported of modules.get(id)?.imports ?? []) reached.add(imported);
  }
  return cycle[1] ?? '';
}
