import { parseStack } from 'error-stack-parser-es/lite';
import { describeThrown } from '../../../agent/page/describe-thrown.ts';
import { depthFirst } from '../../../analysis/hotspots/depth-first.ts';
import type { ViteParts } from '../graph-source.ts';
import { entriesAmong } from './entries.ts';
import { evaluationsOf } from './evaluations.ts';
import type { FetchedModules } from './fetched-modules.ts';
import type { PageGraph, ReadModule } from './page-graph.ts';
import type { Runs } from './runs.ts';

/** What is known to have run, besides the modules that have told. */
export interface Findings {
  /** With all that they import. */
  completed: ReadModule[];
  /** Those whose own code has thrown. */
  throwers: ReadModule[];
}

/** Works out which of the modules that gave no sign have run. An error keeps the browser from all that come after it. */
export class SilentRuns {
  /** Fetched, and not known to have run. */
  private readonly unconfirmed = new Set<string>();

  constructor(
    private readonly parts: ViteParts,
    private readonly graph: PageGraph,
    private readonly fetched: FetchedModules,
    private readonly runs: Runs,
  ) {}

  /** `told` are the modules that have given a sign since the last call. */
  async find(newlyFetched: string[], told: ReadModule[]): Promise<Findings> {
    const entries = entriesAmong(this.candidatesWith(newlyFetched), this.parts, this.graph, this.fetched);
    const roots = [...entries, ...told];
    const evaluations = await evaluationsOf(roots);
    const isSound = ({ address }: ReadModule): boolean => !evaluations.get(address)?.failure;
    const [throwers, reached] = [new Set<ReadModule>(), new Set<ReadModule>()];
    for (const root of roots.filter((each) => !isSound(each))) {
      this.unconfirmed.delete(root.address);
      const { thrower, before } = this.traceFailure(root, evaluations.get(root.address)?.failure?.error);
      if (thrower) throwers.add(thrower);
      // Inside a cycle, only an entry has the browser's order.
      for (const module of told.includes(root) ? this.modulesOf(this.importsOf(root.id)) : before)
        reached.add(module);
    }
    for (const [address, evaluation] of await evaluationsOf([...reached]))
      evaluations.set(address, evaluation);
    const started = [
      ...entries.filter(({ isUnfinished, address }) => !isUnfinished || evaluations.get(address)?.namespace),
      ...told,
      ...reached,
    ];
    return { completed: started.filter(isSound), throwers: [...throwers] };
  }

  /** Returns the modules that were not known to have run. */
  confirm({ completed, throwers }: Findings): ReadModule[] {
    const { runs } = this;
    const found: ReadModule[] = [];
    for (const { address } of completed) runs.confirm(address);
    for (let next = completed; next.length > 0; found.push(...next)) {
      for (const module of next) runs.confirmImportsOf(module);
      next = this.graph.modulesAt(runs.takeFresh());
    }
    for (const thrower of throwers) runs.confirmFailure(thrower);
    return found;
  }

  private candidatesWith(newlyFetched: string[]): ReadModule[] {
    const { unconfirmed, runs, graph } = this;
    for (const address of newlyFetched) unconfirmed.add(address);
    for (const address of unconfirmed)
      if (runs.hasStarted(address) || !graph.moduleAt(address)) unconfirmed.delete(address);
    return graph.modulesAt([...unconfirmed]);
  }

  private traceFailure(root: ReadModule, error: unknown): { thrower?: ReadModule; before: ReadModule[] } {
    const order = this.modulesOf(depthFirst([root.id], (id) => this.importsOf(id)).finished);
    const address = topLevelOf(error);
    const index = order.findIndex((module) => module.address === address);
    return { thrower: order[index], before: order.slice(0, Math.max(0, index)) };
  }

  private importsOf(id: string): string[] {
    return this.graph.idsOf(this.graph.modules.get(id)?.text.staticImports ?? []);
  }

  private modulesOf(ids: string[]): ReadModule[] {
    return ids.flatMap((id) => this.graph.modules.get(id) ?? []);
  }
}

/** The address of the module whose top level has thrown this. A long stack is cut before that. */
function topLevelOf(error: unknown): string | undefined {
  const outermost = parseStack(describeThrown(error).stack).at(-1);
  return outermost?.function ? undefined : outermost?.file;
}
