import { formatChain } from '../../../../common/format.ts';
import type { Diagnosis } from '../diagnosis.ts';

/** An update enters a cycle at another module than the page's start did, so the modules run in another order. */
export const reloadInCycle: Diagnosis = {
  code: 'reload-in-cycle',
  outlivesReload: true,
  inUpdate({ cause, reason, errors }, { modules }) {
    if (cause?.kind !== 'failed-in-cycle') return [];
    const { cycle, error } = cause;
    const [module = '', imported = ''] = cycle;
    return [
      {
        severity: 'warning',
        module,
        message: reason,
        evidence: [`Each imports the next: ${formatChain(cycle)}.`, `Thrown while they ran again: ${error}`],
        location: errors[0]?.location,
        fix: `Cut the import of ${imported} in ${module}: pass in what it needs from there, or move that into a third file that imports neither.`,
        holds:
          cycle.slice(1).every((id, index) => modules.get(cycle[index] ?? '')?.imports.includes(id)) &&
          undefined,
      },
    ];
  },
};
