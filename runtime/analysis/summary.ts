import type { ModuleRecord } from '../model/records/module-record.ts';
import type { Blocker } from '../model/records/update-record.ts';
import type { RuntimeState } from '../model/state.ts';
import { failingInCycles } from './cycle-order.ts';
import { appFilesOf, modulesBuiltFrom } from './files.ts';
import { type Graph, graphOf } from './graph.ts';
import type { Rule } from './propagation.ts';
import { ruleOf } from './rules/index.ts';

export interface TopBlocker {
  module: string;
  cause: Blocker['cause'];
  /** How many app modules reload the page because of it, each counted for its nearest blocker. */
  blocks: number;
}

export interface Summary {
  appModules: number;
  /** The app's files whose save is hot. */
  hot: string[];
  topBlockers: TopBlocker[];
}

type Obstacle = Omit<TopBlocker, 'blocks'>;

const MOST_BLOCKERS = 5;

/** What a save of each app module would do, in about one pass over the graph. */
export function summarize(runtime: RuntimeState): Summary {
  return summarizeIn(runtime, graphOf(runtime));
}

/** As `summarize`, for a graph that may differ from the runtime's own. */
export function summarizeIn(runtime: RuntimeState, graph: Graph): Summary {
  const rule = ruleOf(runtime);
  const ids = [...runtime.modules.values()].map(({ id }) => id);
  const nearest = nearestObstacles(rule, graph, ids);
  const failing = failingInCycles(rule, graph, ids);
  const blockerOf = rule.blockerFinder?.(graph);

  const obstacleTo = ({ id, notUpdatableBecause }: ModuleRecord): Obstacle | undefined =>
    notUpdatableBecause === null
      ? (nearest.get(id) ?? toObstacle(blockerOf?.(id)))
      : { module: id, cause: 'not-updatable' };

  const hot: string[] = [];
  const blockers = new Map<string, TopBlocker>();
  const appModules = appFilesOf(runtime);
  for (const file of appModules) {
    if (file.unwatched) continue;
    const modules = file.handledBy ? [] : modulesBuiltFrom(runtime, file);
    const obstacle = modules.map(obstacleTo).find(Boolean);
    if (obstacle) {
      const blocks = (blockers.get(obstacle.module)?.blocks ?? 0) + 1;
      blockers.set(obstacle.module, { ...obstacle, blocks });
    } else if (!modules.some(({ id }) => failing.has(id))) {
      hot.push(file.id);
    }
  }
  const topBlockers = [...blockers.values()].sort((a, b) => b.blocks - a.blocks).slice(0, MOST_BLOCKERS);
  return { appModules: appModules.length, hot, topBlockers };
}

/** Spreads each blocker down to the modules whose updates would reach it, where a walk from each would be quadratic. */
function nearestObstacles(rule: Rule, graph: Graph, ids: string[]): Map<string, Obstacle> {
  const obstacles = new Map<string, Obstacle>();
  const passedFrom = new Map<string, string[]>(ids.map((id) => [id, []]));
  for (const id of ids) {
    const node = graph(id);
    const { blocks, blockedAt = id, passesTo = [] } = node ? rule.pass(node, graph) : {};
    if (blocks) obstacles.set(id, { module: blockedAt, cause: blocks });
    for (const importer of passesTo) passedFrom.get(importer)?.push(id);
  }
  for (const [id, obstacle] of obstacles) {
    for (const below of passedFrom.get(id) ?? []) {
      if (!obstacles.has(below)) obstacles.set(below, obstacle);
    }
  }
  return obstacles;
}

function toObstacle(blocker: Blocker | undefined): Obstacle | undefined {
  return blocker && { module: blocker.chain.at(-1) ?? '', cause: blocker.cause };
}
