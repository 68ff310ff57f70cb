import { SetMap } from '../../../common/set-map.ts';
import { fileOf } from '../files.ts';
import { cyclesAmong, depthFirst } from './depth-first.ts';
import { type Import, MANY_MODULES, type UpdateFlow } from './update-flow.ts';

// An update that enters a cycle goes all the way round it, and on to every importer of every module in it.

export interface Cycle {
  /** Modules that all reach each other by their imports. */
  members: string[];
  /** The file among them whose save was found to re-run the most modules, and how many; null if it reloads the page. */
  saved: string;
  reruns: number | null;
  /** The imports that lead back to a module that was loaded first, without those that make no difference to that save. */
  closedBy: [Import, ...Import[]];
  /** What the save would re-run without them. */
  rerunsWithout: number | null;
}

const MOST_CYCLES = 10;

export function findCycles(flow: UpdateFlow): Cycle[] {
  const links = new Links(flow);
  const weightOf = (members: string[]): number => members.flatMap(links.importersOf).length;
  const heaviest = cyclesAmong([...flow.upward.keys()], links.importersOf, links.importsOf)
    .filter((members) => members.some((id) => flow.runtime.modules.get(id)?.runs))
    .filter((members) => members.length >= MANY_MODULES || members.some((id) => flow.isHot(id)))
    .map((members) => ({ members, weight: weightOf(members) }))
    .sort((a, b) => b.weight - a.weight)
    .slice(0, MOST_CYCLES);
  const allWeight = heaviest.reduce((sum, { weight }) => sum + weight, 0);
  return heaviest.flatMap(({ members, weight }) => {
    const tries = Math.ceil((flow.mostTries * weight) / allWeight / 2);
    return measure(flow, members, closingImports(flow, links, members), tries) ?? [];
  });
}

/** The shortest way round, as an update travels it: from the imported module to its importer, and on back to the start. */
export function ringThrough(flow: UpdateFlow, { importer, imported }: Import): string[] {
  const { importersOf } = new Links(flow);
  const reachedFrom = new Map([[importer, imported]]);
  for (const id of reachedFrom.keys()) {
    if (reachedFrom.has(imported)) break;
    for (const next of importersOf(id)) if (!reachedFrom.has(next)) reachedFrom.set(next, id);
  }
  const ring = [imported];
  for (let id = reachedFrom.get(imported); id !== undefined && id !== imported; id = reachedFrom.get(id))
    ring.push(id);
  return [imported, ...ring.reverse()];
}

/** The imports that a cycle can be made of. Vite also runs one again that leads through a module that accepts its updates. */
class Links {
  private readonly importers = new SetMap<string, string>();
  private readonly imports = new SetMap<string, string>();

  constructor({ rule, graph, upward }: UpdateFlow) {
    for (const [id, passesTo] of upward) {
      const statically = rule.reruns
        ? graph(id)?.importers.filter((each) => !graph(each)?.lazyImports?.includes(id))
        : [];
      for (const importer of [...passesTo, ...(statically ?? [])]) {
        this.importers.add(id, importer);
        this.imports.add(importer, id);
      }
    }
  }

  readonly importersOf = (id: string): string[] => this.importers.membersOf(id);
  readonly importsOf = (id: string): string[] => this.imports.membersOf(id);
}

function closingImports(flow: UpdateFlow, links: Links, members: string[]): Import[] {
  const inside = new Set(members);
  const importsOf = (id: string): string[] => links.importsOf(id).filter((each) => inside.has(each));
  const fromOutside = (id: string): number =>
    flow.graph(id)?.importers.filter((each) => !inside.has(each)).length ?? 0;
  const { id: door } = members
    .map((id) => ({ id, ways: fromOutside(id) }))
    .reduce((a, b) => (b.ways > a.ways ? b : a));
  const leftAt = new Map(depthFirst([door], importsOf).finished.map((id, index) => [id, index]));
  return members
    .flatMap((importer) => importsOf(importer).map((imported) => ({ importer, imported })))
    .filter(
      (each) => (leftAt.get(each.imported) ?? 0) > (leftAt.get(each.importer) ?? 0) && flow.isEditable(each),
    );
}

function measure(flow: UpdateFlow, members: string[], closing: Import[], tries: number): Cycle | undefined {
  if (closing.length === 0) return undefined;
  const { runtime } = flow;
  const files = new Set(
    [...closing.map(({ imported }) => imported), ...members].map((id) => fileOf(runtime, id)),
  );
  const own = [...files].filter((id) => runtime.modules.get(id)?.origin === 'app');
  const saves = evenSample(own, tries).map((id) => ({ saved: id, reruns: flow.rerunsOf(id) }));
  const { saved, reruns } = saves.reduce((a, b) => ((b.reruns ?? 0) > (a.reruns ?? 0) ? b : a));
  const rerunsWithout = flow.rerunsOf(saved, flow.without(...closing));

  let needed = closing;
  for (const each of reruns === rerunsWithout ? [] : closing.slice(0, tries)) {
    const others = needed.filter((other) => other !== each);
    if (flow.rerunsOf(saved, flow.without(...others)) === rerunsWithout) needed = others;
  }
  const [first, ...rest] = needed;
  return first && { members, saved, reruns, closedBy: [first, ...rest], rerunsWithout };
}

function evenSample<Item>(items: Item[], most: number): Item[] {
  const stride = Math.ceil(items.length / most);
  return items.filter((_, index) => index % stride === 0);
}

/** How many fewer modules its save would re-run. */
export function gainOf({ reruns, rerunsWithout }: Cycle): number {
  return reruns === null || rerunsWithout === null ? 0 : reruns - rerunsWithout;
}
