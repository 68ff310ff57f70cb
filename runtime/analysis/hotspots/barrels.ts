import type { ModuleRecord } from '../../model/records/module-record.ts';
import type { UpdateFlow } from './update-flow.ts';

// A barrel hands on the exports of many files. An update of any one of them runs the barrel again, and so all of its
// importers, whichever export they use.

export interface Barrel {
  module: string;
  /** The app's modules whose updates pass through it. */
  members: string[];
  importers: readonly string[];
  /** The member that has the fewest other importers, and how many modules its save re-runs. */
  saved: string;
  reruns: number;
}

const FEWEST_MEMBERS = 2;

/** Those whose members are hot to save. */
export function findBarrels(flow: UpdateFlow): Barrel[] {
  const { modules } = flow.runtime;
  const importersOf = (id: string): readonly string[] => flow.upward.get(id) ?? [];
  const candidates = [...flow.downward].flatMap(([id, below]) => {
    const module = modules.get(id);
    if (module?.origin !== 'app' || below.size < FEWEST_MEMBERS || importersOf(id).length < 2) return [];
    const members = [...below]
      .flatMap((each) => modules.get(each) ?? [])
      .filter(({ origin }) => origin === 'app');
    return members.length >= FEWEST_MEMBERS && isBarrel(module, members)
      ? [{ module: id, members: members.map((member) => member.id), importers: importersOf(id) }]
      : [];
  });
  return candidates
    .filter(({ module }) => flow.isHot(module))
    .sort((a, b) => b.importers.length - a.importers.length)
    .slice(0, flow.mostTries)
    .flatMap((barrel) => {
      const saved = barrel.members.reduce((a, b) => (importersOf(b).length < importersOf(a).length ? b : a));
      const reruns = flow.rerunsOf(saved);
      return reruns === null ? [] : [{ ...barrel, saved, reruns }];
    });
}

function isBarrel({ exports }: ModuleRecord, members: ModuleRecord[]): boolean {
  if (exports === null) return false;
  const names = new Set(exports.filter((name) => name !== 'default').map(plain));
  // Where exports are read from the code, `export *` shows as none.
  const handsOn = (member: ModuleRecord): boolean =>
    exports.length === 0
      ? Boolean(member.exports?.length)
      : Boolean(
          member.exports?.some((name) => names.has(plain(name === 'default' ? stemOf(member.id) : name))),
        );
  return members.filter(handsOn).length >= FEWEST_MEMBERS;
}

/** A default export is handed on under the name of its file, or of an index's folder. */
function stemOf(id: string): string {
  return /([^/.]*)(\/index)?\.[^/]*$/.exec(id)?.[1] ?? id;
}

function plain(name: string): string {
  return name.toLowerCase().replace(/[-_]/g, '');
}
