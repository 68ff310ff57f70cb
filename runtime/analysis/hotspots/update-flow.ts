import { SetMap } from '../../../common/set-map.ts';
import type { RuntimeState } from '../../model/state.ts';
import { fileOf, modulesBuiltFrom } from '../files.ts';
import { type Graph, type GraphNode, graphOf } from '../graph.ts';
import { predict, type Rule } from '../propagation.ts';
import { ruleOf } from '../rules/index.ts';
import { summarizeIn } from '../summary.ts';

/** One file's import of another. */
export interface Import {
  importer: string;
  imported: string;
}

/** A barrel or a cycle that re-runs fewer modules is not worth an edit. */
export const MANY_MODULES = 10;

/** What-ifs that each read the whole graph stop after about this many modules, and after no fewer than a few tries. */
const MOST_MODULES_READ = 100_000;
const FEWEST_TRIES = 10;

/** How updates travel through a runtime's graph as it is now, for analyses that ask about each module many times. */
export class UpdateFlow {
  readonly rule: Rule;
  readonly graph: Graph;
  /** For each module, the importers that run again when it does. */
  readonly upward = new Map<string, readonly string[]>();
  /** The same, turned round. */
  readonly downward = new SetMap<string, string>();
  /** How many what-ifs one analysis can afford. */
  readonly mostTries: number;
  private hot?: Set<string>;

  constructor(readonly runtime: RuntimeState) {
    const live = graphOf(runtime);
    const nodes = new Map([...runtime.modules.values()].map(({ id }) => [id, live(id)]));
    this.graph = (id) => nodes.get(id);
    this.rule = ruleOf(runtime);
    this.mostTries = Math.max(FEWEST_TRIES, Math.floor(MOST_MODULES_READ / (nodes.size || 1)));
    for (const [id, node] of nodes) {
      const importers = (node && this.rule.pass(node, this.graph).passesTo) ?? [];
      this.upward.set(id, importers);
      for (const importer of importers) this.downward.add(importer, id);
    }
  }

  /** Whether the file of this module is the app's, and hot to save. */
  isHot(id: string): boolean {
    return (this.hot ??= new Set(summarizeIn(this.runtime, this.graph).hot)).has(fileOf(this.runtime, id));
  }

  /** Whether the user can remove it: it stands in a file of the app's, and is not between that file's parts. */
  isEditable({ importer, imported }: Import): boolean {
    const { runtime } = this;
    const isOwn = runtime.modules.get(importer)?.origin === 'app';
    return isOwn && fileOf(runtime, importer) !== fileOf(runtime, imported);
  }

  /** The graph as it would be if no part of an importer's file had that import. */
  without(...removed: Import[]): Graph {
    const changed = new Map<string, GraphNode>();
    const graph: Graph = (id) => changed.get(id) ?? this.graph(id);
    const drop = (id: string, list: 'imports' | 'importers', dropped: string): void => {
      const node = graph(id);
      if (node) changed.set(id, { ...node, [list]: node[list]?.filter((each) => each !== dropped) });
    };
    for (const { importer, imported } of removed) {
      const file = fileOf(this.runtime, importer);
      for (const id of graph(imported)?.importers.filter((each) => fileOf(this.runtime, each) === file) ??
        []) {
        drop(imported, 'importers', id);
        drop(id, 'imports', imported);
      }
    }
    return graph;
  }

  /** How many modules a save of this module's file re-runs; null if it reloads the page. */
  rerunsOf(id: string, graph = this.graph): number | null {
    const file = this.runtime.modules.get(fileOf(this.runtime, id));
    const changed = file ? modulesBuiltFrom(this.runtime, file).map((module) => module.id) : [id];
    const { outcome, reruns } = predict(this.rule, graph, changed);
    return outcome === 'hot' ? reruns.length : null;
  }
}
