import type { UpdateRecord } from '../../runtime/model/records/update-record.ts';

export type UpdatePath = Pick<UpdateRecord, 'changed' | 'path' | 'boundaries' | 'blockers'>;

/** Stands for every module that is left out. No id can be empty. */
export const FOLDED = '';

const MOST_NODES = 14;
const MOST_OF_A_KIND = 3;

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
  const kept = new Set([...byImportance].slice(0, mostNodes));
  const foldedCount = byImportance.size - kept.size;

  const edges = new Map<string, [string, string]>();
  for (const edge of path) {
    const [from = FOLDED, to = FOLDED] = edge.map((id) => (kept.has(id) ? id : FOLDED));
    if (from !== to) edges.set(JSON.stringify([from, to]), [from, to]);
  }
  return { nodes: foldedCount > 0 ? [...kept, FOLDED] : [...kept], edges: [...edges.values()], foldedCount };
}
