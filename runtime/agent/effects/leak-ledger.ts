import { LIMITS } from '../../model/limits.ts';
import type { SideEffectRecord } from '../../model/records/side-effect-record.ts';
import { bestLocation, type Frame, framesAbove } from '../stacks/frames.ts';
import type { Locator } from '../stacks/locator.ts';
import type { StackReading } from '../stacks/stack-reading.ts';
import type { TableWriter } from '../table-writer.ts';
import { keptInHotData } from './kept-in-hot-data.ts';
import { type Holding, ModuleRun } from './module-run.ts';
import { enterScope } from './ownership.ts';

/** What these start belongs to a component or a root, and they stop it when that goes. */
const FRAMEWORKS =
  /\/node_modules\/(react-dom|react-reconciler|react-refresh|scheduler|lit-html|lit-element|@lit\/reactive-element)\//;
const ELEMENT_CALLBACKS = /\b(connected|attributeChanged|adopted)Callback\b/;

export interface LedgerParts {
  writer: TableWriter;
  locator: Locator;
  reading(): StackReading;
  /** There may be a new leak. */
  onSuspect(): void;
}

/** Knows what each module instance of one runtime has started, and which of that has outlived its instance. */
export class LeakLedger {
  private readonly latestRuns = new Map<string, ModuleRun>();
  /** Disposed instances that may still hold something. */
  private readonly suspects = new Set<ModuleRun>();
  /** What an instance put into `hot.data`, kept for the one that takes over. */
  private readonly inTransit = new Map<string, Holding[]>();
  /** Null for what a framework looks after. */
  private readonly records = new WeakMap<Holding, Promise<SideEffectRecord | null>>();
  private reviewing: Promise<void> = Promise.resolve();

  constructor(private readonly parts: LedgerParts) {}

  get hasSuspects(): boolean {
    return this.suspects.size > 0;
  }

  /** Returns the call that ends the module's evaluation. */
  running(id: string, resumed: boolean): () => void {
    const previous = this.latestRuns.get(id);
    if (resumed) return enterScope(previous && { owner: previous });
    const run = new ModuleRun(id, (previous?.instance ?? 0) + 1, this.suspect);
    if (previous) {
      // Some runtimes run a module again without disposing of it.
      this.retire(id);
      for (const holding of this.inTransit.get(id) ?? []) run.holdings.set(holding.effect, { ...holding });
      this.inTransit.delete(id);
    }
    this.latestRuns.set(id, run);
    return enterScope({ owner: run });
  }

  /** Call it after the dispose handlers, when `data` is filled. */
  retire(id: string, data?: unknown, leakReason?: string): void {
    const run = this.latestRuns.get(id);
    if (!run || run.disposed) return;
    run.disposed = true;
    run.leakReason = leakReason ?? null;
    if (run.holdings.size === 0) return;
    const kept = keptInHotData([...run.holdings.values()], data).filter(({ effect }) => effect.isAlive());
    for (const { effect } of kept) run.abandon(effect);
    this.inTransit.set(id, kept);
    this.suspect(run);
  }

  liveRunOf(id: string): ModuleRun | undefined {
    const run = this.latestRuns.get(id);
    return run?.disposed ? undefined : run;
  }

  /** What a module's live instance holds. */
  holdingsOf(id: string): Promise<SideEffectRecord[]> {
    const run = this.latestRuns.get(id);
    return this.describeAll(run && !run.disposed ? [run] : []);
  }

  stop(leakId: number): void {
    const holdings = [...this.suspects].flatMap((run) => [...run.holdings.values()]);
    holdings.find(({ id }) => id === leakId)?.effect.stop();
  }

  /** Brings the leaks table up to date. */
  review(): Promise<void> {
    const review = async (): Promise<void> => {
      for (const run of this.suspects) if (run.sweep() === 0) this.suspects.delete(run);
      this.parts.writer.replace('leaks', (await this.describeAll([...this.suspects])).slice(-LIMITS.leaks));
    };
    return (this.reviewing = this.reviewing.then(review, review));
  }

  private readonly suspect = (run: ModuleRun): void => {
    this.suspects.add(run);
    this.parts.onSuspect();
  };

  private async describeAll(runs: ModuleRun[]): Promise<SideEffectRecord[]> {
    const described = runs.flatMap((run) =>
      run.alive().map(async (holding) => {
        if (!this.records.has(holding)) this.records.set(holding, this.describe(run, holding));
        const record = await this.records.get(holding);
        if (!record) run.abandon(holding.effect);
        // It may have ended while its source map was on the way.
        return record && holding.effect.isAlive() ? [{ ...record, reason: run.leakReason }] : [];
      }),
    );
    return (await Promise.all(described)).flat();
  }

  private async describe(
    { module, instance, startedAt }: ModuleRun,
    { id, effect, stacks }: Holding,
  ): Promise<SideEffectRecord | null> {
    const traces = await Promise.all(stacks.map((stack) => this.parts.locator.frames(stack, startedAt)));
    if (traces.some((frames) => this.isLookedAfter(frames, module))) return null;
    const { kind, label, keep, undo } = effect;
    const { hotApi } = this.parts.writer.state.info;
    const fix = `${keep ? `// ${keep};\n` : ''}if (${hotApi}) ${hotApi}.dispose(() => ${undo});`;
    return {
      id,
      module,
      instance,
      kind,
      label,
      location: bestLocation(traces.flat(), module),
      fix,
      reason: null,
    };
  }

  private isLookedAfter(frames: Frame[], module: string): boolean {
    const isFramework = ({ location: { file } }: Frame): boolean =>
      FRAMEWORKS.test(file) || this.parts.reading().isFramework?.(file) === true;
    return (
      framesAbove(frames, module).some(isFramework) ||
      frames.some(({ functionName }) => ELEMENT_CALLBACKS.test(functionName))
    );
  }
}
