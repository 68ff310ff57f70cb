import { flushResourceLog } from '../../../agent/page/resource-log.ts';
import { walk } from '../../../analysis/propagation.ts';
import { viteRule } from '../../../analysis/rules/vite.ts';
import { timestampIn } from '../addresses.ts';
import { fileOf } from '../file-facts.ts';
import type { Changed, ViteParts } from '../graph-source.ts';
import type { ViteUpdate } from '../vite-client.ts';
import type { FetchedModules } from './fetched-modules.ts';
import type { ModuleText } from './module-text.ts';
import type { PageGraph } from './page-graph.ts';
import type { TextReader } from './text-reader.ts';

// An update names only the modules that accept it. But a save stamps the address of each module from the saved one
// upwards, so the stamps in the new code lead down to it.

const SAME_SOURCE =
  'Its source is as it was: it was saved unchanged, or the save was of another file that the server builds it with.';

/** A framework may update a module a moment after Vite has stamped it. */
const LONGEST_LEAD_MS = 1000;

interface Stamped {
  text: ModuleText | null;
  /** Its imports that have the stamp too. */
  below: string[];
}

/** `since` is the stamp of the update before. */
export async function findChanged(
  updates: ViteUpdate[],
  since: number,
  { modules: { server, addresses } }: Pick<ViteParts, 'modules'>,
  graph: PageGraph,
  reader: TextReader,
  fetched: FetchedModules,
): Promise<Changed> {
  const timestamp = updates[0]?.timestamp ?? 0;
  const oldestStamp = Math.min(timestamp, Math.max(since + 1, timestamp - LONGEST_LEAD_MS));
  const stamped = new Map<string, Stamped>();
  const mayHaveStampBelow = (id: string): boolean =>
    server.modules.get(id)?.imports.some((each) => server.modules.get(each)?.kind !== 'npm') === true;
  flushResourceLog();
  const visit = async (address: string, isStylesheet = false): Promise<void> => {
    const id = graph.nameOf(address)?.id;
    if (id === undefined || stamped.has(id)) return;
    const module: Stamped = { text: null, below: [] };
    stamped.set(id, module);
    // Asking for a module that this page has not loaded would make the server compile it.
    if (!graph.modules.has(id) || isStylesheet) return;
    // If the page has not asked either and it does not compile, our request would bring up Vite's overlay.
    if (!fetched.has(address) && !mayHaveStampBelow(id)) return;
    module.text = await reader.read(address);
    const imports = [module.text?.staticImports ?? [], module.text?.dynamicImports ?? []].flat();
    const below = imports.filter((each) => timestampIn(each) >= oldestStamp);
    module.below = graph.idsOf(below).filter((each) => each !== id);
    await Promise.all(below.map((each) => visit(each)));
  };
  const named = updates.map(({ acceptedPath }) => addresses.of(acceptedPath, timestamp));
  await Promise.all(named.map((address, index) => visit(address, updates[index]?.type === 'css-update')));

  const follows = (id: string): boolean => server.scanners.has(id);
  const differs = (id: string, by: 'hash' | 'sourceHash'): boolean =>
    stamped.get(id)?.text?.[by] !== graph.modules.get(id)?.text[by];
  const hasSameSource = (id: string): boolean =>
    stamped.get(id)?.text?.sourceHash !== undefined && !differs(id, 'sourceHash');
  const namedIds = graph.idsOf(named);
  // An import that takes its own updates passes none on, so it is not why its importer is named.
  const leadsTo = (id: string, imported: string): boolean =>
    !follows(imported) && !(namedIds.includes(id) && server.modules.get(imported)?.acceptsItself);
  const all = [...stamped.keys()];
  const lowest = all.filter((id) => {
    const { text, below } = stamped.get(id) as Stamped;
    // A server may compile one source in two ways.
    const isEdited = text && differs(id, 'hash') && !hasSameSource(id);
    return isEdited || !below.some((imported) => leadsTo(id, imported));
  });
  // In a cycle, a save that changes no code leaves nothing to tell its file by.
  const found = lowest.some((id) => !follows(id)) || all.every(follows) ? lowest : all;
  const changed = found.filter(
    (id) => graph.modules.has(id) || id === fileOf(id) || !found.includes(fileOf(id)),
  );
  const isUnchanged = (id: string): boolean => hasSameSource(id) && !differs(id, 'hash');
  return {
    changed,
    timestamp,
    ...(changed.length > 0 && changed.every(isUnchanged) && { remark: SAME_SOURCE }),
  };
}

/** Without reading any code: the lowest of the newly fetched modules whose save would end at just these boundaries. Empty if several would. */
export function findChangedByRequests(
  updates: ViteUpdate[],
  { modules }: Pick<ViteParts, 'modules'>,
  fetched: FetchedModules,
): string[] {
  const { server, serverView } = modules;
  const endsOf = (ids: string[]): string =>
    [...new Set(ids)]
      .filter((id) => !server.scanners.has(id))
      .sort()
      .join();
  const boundaries = endsOf(updates.map(({ path }) => modules.idOf(path)));
  flushResourceLog();
  const fitting = [...server.modules.keys()].filter(
    (id) =>
      timestampIn(fetched.latestOf(id) ?? '') === updates[0]?.timestamp &&
      endsOf(walk(viteRule, serverView, [id]).boundaries) === boundaries,
  );
  const passesOn = (id: string): boolean => fitting.includes(id) && !server.modules.get(id)?.acceptsItself;
  const lowest = fitting.filter((id) => !server.modules.get(id)?.imports.some(passesOn));
  return lowest.length === 1 ? lowest : [];
}
