import type { RequestRecord } from '../model/records/dynamic-record.ts';
import type { RuntimeState } from '../model/state.ts';

// A lazy module that calls `import()` as soon as it has arrived makes the page wait for two round trips, one after the
// other, where both could have started at once.

/** A request that starts later than this after the other's end was more likely the user's doing. */
const LONGEST_GAP_MS = 1000;

/** Requests that each waited for the one before. */
export type ImportChain = RequestRecord[];

/** For each request that waited for another: the chain that ends with it. */
export function importChainsOf(runtime: RuntimeState): Map<number, ImportChain> {
  const requests = [...runtime.requests.values()].sort((a, b) => a.time - b.time);
  const broughtBy = new Map<string, RequestRecord>();
  const chains = new Map<number, ImportChain>();
  let lastEnd = -Infinity;
  for (const request of requests) {
    const awaited =
      request.time <= lastEnd + LONGEST_GAP_MS ? awaitedBy(runtime, request, broughtBy) : undefined;
    if (awaited && request.time <= endOf(awaited) + LONGEST_GAP_MS)
      chains.set(request.id, [...(chains.get(awaited.id) ?? [awaited]), request]);
    if (request.error === null)
      for (const id of request.modules) if (!broughtBy.has(id)) broughtBy.set(id, request);
    lastEnd = Math.max(lastEnd, endOf(request));
  }
  return chains;
}

export function endOf({ time, duration }: RequestRecord): number {
  return time + duration;
}

/** From the start of the first to the end of the last. */
export function spanOf(requests: readonly RequestRecord[]): number {
  return Math.max(...requests.map(endOf)) - Math.min(...requests.map(({ time }) => time));
}

/** The first request that brought code which asked for this one; undefined if code that the page started with did. */
function awaitedBy(
  { modules, importers }: RuntimeState,
  { askedBy }: RequestRecord,
  broughtBy: ReadonlyMap<string, RequestRecord>,
): RequestRecord | undefined {
  let first: RequestRecord | undefined;
  // A request may name only the module that was imported, and not all that came with it.
  const above = new Set(askedBy);
  for (const id of above) {
    const request = broughtBy.get(id);
    if (request) first = first && first.time <= request.time ? first : request;
    else if (modules.get(id)?.entry) return undefined;
    else for (const importer of importers.get(id) ?? []) if (modules.get(importer)?.runs) above.add(importer);
  }
  return first;
}
