import { SetMap } from '../../../common/set-map.ts';
import type { ModuleRecord } from '../../model/records/module-record.ts';
import { appFilesOf, fileOf, modulesBuiltFrom } from '../files.ts';
import type { GraphNode } from '../graph.ts';
import { summarizeIn } from '../summary.ts';
import { Dominators } from './dominators.ts';
import type { Import, UpdateFlow } from './update-flow.ts';

// A save reloads the page if any way up from it is blocked. So turn the ways round, and let reloading spread down from
// the blockers: the saves that one import is to blame for are those that it dominates.

/** An import of a module that others import too. */
export interface Cut extends Import {
  /** How many of the app's files would be hot to save, and are not now, if this import alone were removed. */
  frees: number;
}

const RELOAD = Symbol('reload');
const PAGE = Symbol('page');

/** A module by its id, or the save of a file by that file's record. */
type Vertex = typeof RELOAD | string | ModuleRecord;

/** Where an update goes from a module, and the importer without which it would not. */
interface WayUp {
  to: typeof RELOAD | string;
  importer?: string;
}

/** Most first. The ids are those of modules, which may be parts of files. */
export function findCuts(flow: UpdateFlow): Cut[] {
  const { runtime, rule } = flow;
  const files = appFilesOf(runtime).filter(({ unwatched, handledBy }) => !unwatched && !handledBy);
  const waysUp = new Map([...flow.upward.keys()].map((id) => [id, waysUpFrom(flow, flow.graph(id))]));
  const reloading = spreadReloads(flow, files, waysUp);
  const savesBelow = reloading.counter(files);

  const cuts = [...waysUp].flatMap(([imported, ways]): Cut[] => {
    const frees = savesBelow(imported);
    const blocked = frees > 0 ? ways.filter(({ to }) => reloading.reachesWithout(to, imported)) : [];
    const [importer, ...others] = new Set(
      blocked.map((way) => way.importer && fileOf(runtime, way.importer)),
    );
    return importer === undefined || others.length > 0 ? [] : [{ importer, imported, frees }];
  });
  const canGo = removalCheck(flow);
  return mostFirst(rule.predict ? recount(flow, files, mostFirst(cuts), canGo) : cuts.filter(canGo));
}

/** The files whose saves turn hot without an import. */
export function freedBy(flow: UpdateFlow, cut: Import): string[] {
  return summarizeIn(flow.runtime, flow.without(cut)).hot.filter((id) => !flow.isHot(id));
}

function waysUpFrom(flow: UpdateFlow, node: GraphNode | undefined): WayUp[] {
  if (!node) return [];
  const { blocks, blockedAt, passesTo = [] } = flow.rule.pass(node, flow.graph);
  if (blockedAt !== undefined && node.importers.includes(blockedAt)) {
    const importers = node.importers.filter((id) => id !== blockedAt);
    return [{ to: RELOAD, importer: blockedAt }, ...waysUpFrom(flow, { ...node, importers })];
  }
  return blocks ? [{ to: RELOAD }] : passesTo.map((importer) => ({ to: importer, importer }));
}

function spreadReloads(
  { runtime }: UpdateFlow,
  files: ModuleRecord[],
  waysUp: Map<string, WayUp[]>,
): Dominators<Vertex> {
  const below = new SetMap<Vertex, Vertex>();
  for (const [id, ways] of waysUp) for (const { to } of ways) below.add(to, id);
  for (const file of files)
    for (const { id, notUpdatableBecause } of modulesBuiltFrom(runtime, file))
      below.add(notUpdatableBecause === null ? id : RELOAD, file);
  return new Dominators<Vertex>(RELOAD, (vertex) => below.get(vertex) ?? []);
}

/** An import without which the page would not load the module at all is no cut: that would remove a feature. */
function removalCheck(flow: UpdateFlow): (cut: Import) => boolean {
  const { runtime } = flow;
  const { modules, importers } = runtime;
  const hasRun = (id: string): boolean => (modules.get(id)?.runs ?? 0) > 0;
  let loading: Dominators<string | typeof PAGE> | undefined;
  const starts = (): string[] =>
    [...modules.values()]
      .filter(({ id, entry }) => hasRun(id) && (entry || !importers.membersOf(id).some(hasRun)))
      .map(({ id }) => id);

  return (cut) => {
    const tree = (loading ??= new Dominators<string | typeof PAGE>(PAGE, (id) =>
      id === PAGE ? starts() : (modules.get(id)?.imports.filter(hasRun) ?? []),
    ));
    const isEntry = modules.get(cut.imported)?.entry === true;
    const keepsItLoaded = (other: string): boolean =>
      fileOf(runtime, other) !== cut.importer && (isEntry || tree.reachesWithout(other, cut.imported));
    return flow.isEditable(cut) && importers.membersOf(cut.imported).some(keepsItLoaded);
  };
}

/** Where the order of a walk decides too, as on Meteor, only trying can tell. The likeliest imports are tried first. */
function recount(
  flow: UpdateFlow,
  files: ModuleRecord[],
  likely: Cut[],
  canGo: (cut: Import) => boolean,
): Cut[] {
  const reloading = files.filter(({ id }) => !flow.isHot(id));
  const importsOf = (imported: string): Import[] =>
    (flow.upward.get(imported) ?? []).map((id) => ({ importer: fileOf(flow.runtime, id), imported }));
  const candidates = new Map(likely.filter(canGo).map((cut): [string, Import] => [keyOf(cut), cut]));
  // A Set's iterator also visits what is added on the way.
  const travelled = new Set(
    reloading.flatMap((file) => modulesBuiltFrom(flow.runtime, file).map(({ id }) => id)),
  );
  for (const id of travelled) {
    if (candidates.size >= flow.mostTries) break;
    for (const importer of flow.upward.get(id) ?? []) travelled.add(importer);
    for (const cut of importsOf(id).filter(canGo)) candidates.set(keyOf(cut), cut);
  }
  return [...candidates.values()]
    .slice(0, flow.mostTries)
    .map((cut) => ({ ...cut, frees: freedBy(flow, cut).length }))
    .filter(({ frees }) => frees > 0);
}

function keyOf({ importer, imported }: Import): string {
  return `${importer}\0${imported}`;
}

function mostFirst(cuts: Cut[]): Cut[] {
  return cuts.sort((a, b) => b.frees - a.frees || (keyOf(a) < keyOf(b) ? -1 : 1));
}
