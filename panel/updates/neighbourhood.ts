import type { UpdateRecord } from '../../runtime/model/records/update-record.ts';

export type UpdatePath = Pick<UpdateRecord, 'changed' | 'path' | 'boundaries' | 'blockers'>;

/** Stands for every module that is left out. No id can be empty. */
export const FOLDED = '';

const MOST_NODES = 14;
const MOST_OF_A_KIND = 3;
/** More would not fit beside each other in the details. */
const MOST_ABREAST = 3;

export interface Neighbourhood {
  nodes: string[];
  edges: [from: string, to: string][];
  foldedCount: number;
}

/** The part of an update's path that is worth drawing: both of its ends, and what is nearest to the change. */
export function neighbourhoodOf(
  { changed, path, boundaries, blockers }: UpdatePath,
  mostNodes = MOST_NODES,
): Neighbourhood {
  const firstChain = blockers[0]?.chain ?? [];
  const byImportance = new Set([
    ...changed.slice(0, MOST_OF_A_KIND),
    ...blockers.slice(0, MOST_OF_A_KIND).flatMap(({ chain }) => chain.slice(-1)),
    ...boundaries.slice(0, MOST_OF_A_KIND),
    ...firstChain.slice(0, MOST_OF_A_KIND),
    ...firstChain.slice(-MOST_OF_A_KIND),
    ...path.flat(),
    ...changed,
  ]);
  const kept = new Set(withinWidth([...byImportance], path).slice(0, mostNodes));
  const foldedCount = byImportance.size - kept.size;

  const edges = new Map<string, [string, string]>();
  for (const edge of path) {
    const [from = FOLDED, to = FOLDED] = edge.map((id) => (kept.has(id) ? id : FOLDED));
    if (from !== to) edges.set(JSON.stringify([from, to]), [from, to]);
  }
  return { nodes: foldedCount > 0 ? [...kept, FOLDED] : [...kept], edges: [...edges.values()], foldedCount };
}

/** Keeps the first few at each distance from the change. */
function withinWidth(ids: string[], path: UpdatePath['path']): string[] {
  const distances = new Map<string, number>();
  for (const [from, to] of path) {
    if (!distances.has(from)) distances.set(from, 0);
    if (!distances.has(to)) distances.set(to, (distances.get(from) ?? 0) + 1);
  }
  const rows = [...Map.groupBy(ids, (id) => distances.get(id) ?? 0).values()];
  const kept = new Set(rows.flatMap((row) => row.slice(0, MOST_ABREAST)));
  return ids.filter((id) => kept.has(id));
}
