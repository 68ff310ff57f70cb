import { LIMITS } from '../../model/limits.ts';
import type { SideEffectRecord } from '../../model/records/side-effect-record.ts';
import type { Locator } from '../stacks/locator.ts';
import type { StackReading } from '../stacks/stack-reading.ts';
import type { TableWriter } from '../table-writer.ts';
import { catchUpWithPage } from './catch-up.ts';
import { disposeCodeFor } from './dispose-code.ts';
import { keptInHotData } from './kept-in-hot-data.ts';
import { lastingOf, PileUps, type Traced, wholesOf } from './leak-rules.ts';
import { type Holding, ModuleRun } from './module-run.ts';
import { type Origin, traceOrigin } from './origin.ts';
import { currentScope, enterScope } from './ownership.ts';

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
  private readonly origins = new WeakMap<Holding, Promise<Origin | null>>();
  private readonly pileUps = new PileUps();
  private reviewing: Promise<void> = Promise.resolve();

  constructor(private readonly parts: LedgerParts) {}

  get hasSuspects(): boolean {
    return this.suspects.size > 0;
  }

  /** Returns the call that ends the module's evaluation. */
  running(id: string, resumed: boolean): () => void {
    catchUpWithPage(id);
    const owner = resumed ? this.latestRuns.get(id) : this.beginRun(id);
    const leave = enterScope(owner && { owner });
    return () => {
      leave();
      // An importer goes on now. Any other module will start as this one did.
      if (currentScope()) catchUpWithPage(id);
    };
  }

  /** Call it after the dispose handlers, when `data` is filled. */
  retire(id: string, data?: unknown, leakReason?: string): void {
    const run = this.liveRunOf(id);
    if (!run) return;
    run.disposed = true;
    run.leakReason = leakReason ?? null;
    run.imports.length = 0;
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
  async holdingsOf(id: string): Promise<SideEffectRecord[]> {
    const run = this.liveRunOf(id);
    if (!run) return [];
    const traced = await this.trace(run);
    return this.describe(run, wholesOf(lastingOf(traced, run), traced));
  }

  /** Throws the reason if that would not end the leak, or would end more. */
  stop(leakId: number): void {
    const holdings = [...this.suspects].flatMap((run) => [...run.holdings.values()]);
    const effect = holdings.find(({ id }) => id === leakId)?.effect;
    if (!effect?.isAlive() || effect.isNeeded?.()) return;
    const obstacle = effect.whyUnstoppable?.();
    if (obstacle !== undefined) throw new Error(obstacle);
    effect.stop();
  }

  /** Brings the leaks table up to date. */
  review(): Promise<void> {
    const review = async (): Promise<void> => {
      for (const run of this.suspects) if (run.sweep() === 0) this.suspects.delete(run);
      this.parts.writer.replace('leaks', (await this.findLeaks([...this.suspects])).slice(-LIMITS.leaks));
    };
    return (this.reviewing = this.reviewing.then(review, review));
  }

  private beginRun(id: string): ModuleRun {
    const previous = this.latestRuns.get(id);
    const run = new ModuleRun(id, (previous?.instance ?? 0) + 1, this.suspect);
    if (previous) {
      // Some runtimes run a module again without disposing of it.
      this.retire(id);
      for (const holding of this.inTransit.get(id) ?? []) run.holdings.set(holding.effect, holding);
      this.inTransit.delete(id);
    }
    this.latestRuns.set(id, run);
    return run;
  }

  private readonly suspect = (run: ModuleRun): void => {
    this.suspects.add(run);
    this.parts.onSuspect();
  };

  private async findLeaks(suspects: ModuleRun[]): Promise<SideEffectRecord[]> {
    const runs = [
      ...new Set([...suspects, ...suspects.flatMap(({ module }) => this.liveRunOf(module) ?? [])]),
    ];
    const traces = await Promise.all(runs.map((run) => this.trace(run)));
    this.pileUps.note(traces.flat());
    return suspects.flatMap((run, index) => {
      const traced = traces[index] as Traced[];
      const left = lastingOf(traced, this.liveRunOf(run.module)).filter(
        (each) => each.lifetime?.isOver() !== false && !each.effect.isNeeded?.() && this.pileUps.blames(each),
      );
      return this.describe(run, wholesOf(left, traced));
    });
  }

  /** What a run has alive, but for what a framework looks after. */
  private async trace(run: ModuleRun): Promise<Traced[]> {
    const { locator, reading } = this.parts;
    const traced = run.alive().map(async (holding) => {
      if (!this.origins.has(holding))
        this.origins.set(holding, traceOrigin(holding, run.module, locator, reading()));
      const origin = await this.origins.get(holding);
      if (!origin) run.abandon(holding.effect);
      // It may have ended while its source map was on the way.
      return origin && holding.effect.isAlive() ? [{ ...holding, run, origin }] : [];
    });
    return (await Promise.all(traced)).flat();
  }

  private describe({ module, instance, leakReason }: ModuleRun, all: Traced[]): SideEffectRecord[] {
    const { info, modules } = this.parts.writer.state;
    const fixOf = disposeCodeFor(all, { hotApi: info.hotApi, record: modules.get(module) });
    return all.map((traced) => {
      const { id, effect, origin } = traced;
      const unstoppableBecause = effect.whyUnstoppable?.();
      return {
        id,
        module,
        instance,
        kind: effect.kind,
        label: effect.label,
        location: origin.location,
        ...(origin.madeBy && { madeBy: origin.madeBy.name }),
        ...(unstoppableBecause !== undefined && { unstoppableBecause }),
        fix: fixOf(traced),
        reason: leakReason,
      };
    });
  }
}
