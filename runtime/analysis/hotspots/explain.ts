import { count, formatNumber } from '../../../common/format.ts';
import { type Cycle, gainOf } from './cycles.ts';
import type { Hotspot } from './index.ts';

export function explainHotspot(hotspot: Hotspot): string {
  switch (hotspot.kind) {
    case 'cut': {
      const { importer, imported, frees } = hotspot;
      return `If ${importer} did not import ${imported}, ${count(frees, 'more file')} would be hot to save.`;
    }
    case 'barrel': {
      const { module, members, importers, saved, reruns } = hotspot;
      return (
        `${module} is a barrel: it runs again with any of ${count(members.length, 'module')}, and so do its ` +
        `${count(importers.length, 'importer')}. A save of ${saved} re-runs ${count(reruns, 'module')}.`
      );
    }
    case 'cycle':
      return explainCycle(hotspot);
  }
}

export const HOTSPOT_FIXES: Record<Hotspot['kind'], string> = {
  cut: 'Move what the importer needs into a small file of its own, or move its use into a module that accepts updates.',
  barrel: 'Import from the files themselves, and not through the barrel.',
  cycle: 'Import what is needed from a file outside the cycle, and move it into one if there is none.',
};

function explainCycle(cycle: Cycle): string {
  const { members, saved, closedBy, reruns, rerunsWithout } = cycle;
  const [{ importer, imported }] = closedBy;
  const outcome = reruns === null ? 'reloads the page' : `re-runs ${count(reruns, 'module')}`;
  const sentence = `${count(members.length, 'module')} import each other in a cycle, and a save of ${saved} ${outcome}.`;
  const imports =
    closedBy.length > 1 ? count(closedBy.length, 'import') : `the import of ${imported} in ${importer}`;
  return rerunsWithout !== null && (reruns === null || gainOf(cycle) > 0)
    ? `${sentence} Without ${imports}, it would re-run ${formatNumber(rerunsWithout)}.`
    : `${sentence} The cycle is closed by ${imports}.`;
}
