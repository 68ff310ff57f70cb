import { explainPrediction } from '../../analysis/explain.ts';
import type { Graph } from '../../analysis/graph.ts';
import { predict } from '../../analysis/propagation.ts';
import { hotscopeRule } from '../../analysis/rules/hotscope.ts';
import type { Override } from '../../model/records/module-record.ts';
import type { Emit } from '../inspection.ts';
import type { Loader } from '../loader/loader.ts';
import type { BuildTimes, Descriptor, ModuleUpdate, ReloadOrder } from '../wire.ts';
import type { HotRegistry } from './registry.ts';
import { rerunModules } from './rerun.ts';
import { forgetNewStyles, placeNewStyles, removeStyle } from './styles.ts';
import type { UpdateCompiler } from './update-compiler.ts';

/** Decides when an update is applied. It must call each `apply` in order, one after the other has finished. */
export type Scheduler = (update: {
  changed: string[];
  reloadReason?: string;
  times?: BuildTimes;
  apply(): Promise<void>;
}) => void;

export interface UpdaterParts {
  loader: Loader;
  registry: HotRegistry;
  compiler: UpdateCompiler;
  emit: Emit;
  reloadPage(): void;
}

/** Applies the server's updates: decides, disposes, swaps and re-runs, or else reloads. */
export class Updater {
  /** An inspector replaces these three, to force policies and to hold updates. */
  overrideOf: (id: string) => Override | null = () => null;
  schedule: Scheduler = ({ apply }) => (this.queue = this.queue.then(apply).catch(reportError));
  reloadMidway: (reload: () => void, reason: string) => void = (reload) => reload();

  private queue: Promise<void> = Promise.resolve();
  /** The user can cancel a reload. Later updates must not then land on code that missed one. */
  private missedAnUpdate = false;

  constructor(private readonly parts: UpdaterParts) {}

  receive(message: ModuleUpdate | ReloadOrder): void {
    if (message.type === 'update') {
      this.schedule({
        changed: message.changed.map(({ id }) => id),
        times: message.times,
        apply: () => this.applyAndPassOn(message),
      });
    } else {
      this.schedule({
        changed: message.changed,
        reloadReason: message.reason,
        times: message.times,
        apply: async () => this.reload(message.reason),
      });
    }
  }

  /** As if the module were saved unchanged. */
  rerun(id: string): Promise<void> {
    return this.update([id], () => {}, false);
  }

  reload(reason: string): void {
    this.missedAnUpdate = true;
    console.info(`[hotscope] Reloading. ${reason}`);
    this.parts.emit({ type: 'reloading', reason });
    this.parts.reloadPage();
  }

  private readonly graph: Graph = (id) => {
    const record = this.parts.registry.records.get(id);
    return (
      record && {
        id,
        entry: this.parts.loader.entries.includes(id),
        failed: record.state.instance.failure !== undefined,
        ownPolicy: record.state.decision.policy,
        override: this.overrideOf(id),
        importers: [...record.importers],
        acceptedImports: [],
        notUpdatableBecause: null,
      }
    );
  };

  /** What a module refuses becomes an update of its own, which cannot be refused again and so cannot loop. */
  private async applyAndPassOn(message: ModuleUpdate): Promise<void> {
    const { registry } = this.parts;
    const refused = (registry.invalidated = new Set<string>());
    await this.apply(message).finally(() => (registry.invalidated = undefined));
    const changed = [...refused];
    if (changed.length > 0) this.schedule({ changed, apply: () => this.update(changed, () => {}) });
  }

  private async apply({ changed, code, added, removed }: ModuleUpdate): Promise<void> {
    if (this.missedAnUpdate)
      return this.reload('An earlier update needed a reload, which has not happened yet.');
    const { loader, compiler, emit } = this.parts;
    // A dynamic module that was never fetched stays so: the page holds exactly the code that it asked for.
    const fetched = changed.filter(({ id }) => loader.factories.has(loader.descriptors.get(id)?.hash ?? ''));
    const compiled = await Promise.allSettled(
      fetched.map((descriptor) => compiler.compile(descriptor, code[descriptor.hash] ?? '')),
    );

    const ids = changed.map(({ id }) => id);
    let dropped: string[] = [];
    await this.update(ids, () => {
      dropped = [...added, ...changed].flatMap((descriptor) => this.swap(descriptor));
      fetched.forEach(({ hash }, index) => {
        // Code that does not compile is fetched again for its re-run, which then reports the error.
        const result = compiled[index];
        if (result?.status === 'fulfilled') loader.factories.set(hash, result.value);
      });
      removed.forEach((id) => this.unload(id));
      emit({ type: 'described', ids: [...ids, ...added.map(({ id }) => id), ...removed] });
    });
    if (dropped.length > 0) this.stopOrphans(dropped);
    // A module that has not run yet may be required at any time, and then cannot wait for its new imports.
    const waiting = fetched.filter(({ hash }) => loader.factories.has(hash)).map(({ id }) => id);
    await loader.fetch(waiting, undefined).catch(reportError);
  }

  private async update(changed: string[], swapCode: () => void, isSave = true): Promise<void> {
    const { loader, registry, emit } = this.parts;
    const prediction = predict(hotscopeRule, this.graph, changed);
    if (prediction.outcome === 'reload') return this.reload(explainPrediction(this.graph, prediction));

    const walked = prediction.reruns.flatMap((id) => registry.records.get(id) ?? []);
    for (const record of walked) registry.dispose(record);
    for (const { id } of walked) loader.instances.delete(id);
    for (const { module } of registry.unstarted.keys()) loader.instances.delete(module.id);
    registry.unstarted.clear();
    swapCode();
    forgetNewStyles();

    const remaining = walked.filter(({ id }) => registry.records.has(id));
    const reloadReason = await rerunModules(remaining, loader, emit);
    if (reloadReason && isSave) return this.reloadMidway(() => this.reload(reloadReason), reloadReason);
    placeNewStyles(loader.entries, loader.descriptors);
  }

  /** Returns the modules that the new version no longer imports. */
  private swap(next: Descriptor): string[] {
    const { loader, registry } = this.parts;
    const previous = loader.descriptors.get(next.id);
    loader.descriptors.set(next.id, next);
    if (!previous) return [];
    if (previous.hash !== next.hash) loader.factories.delete(previous.hash);
    // Other edges outlast a re-run: the new instance may not yet have repeated an `import()`.
    const dropped = (['imports', 'requires', 'dynamicImports'] as const).flatMap((kind) => {
      const kept = new Set(next[kind]?.map(([, id]) => id));
      return (previous[kind] ?? []).map(([, id]) => id).filter((id) => !kept.has(id));
    });
    for (const id of dropped) registry.removeEdge(next.id, id);
    return dropped;
  }

  private unload(id: string): void {
    const { loader } = this.parts;
    this.stop(id);
    loader.factories.delete(loader.descriptors.get(id)?.hash ?? '');
    loader.descriptors.delete(id);
  }

  /** The app still has these modules, for a lazy importer perhaps, but nothing that is running imports them now. */
  private stopOrphans(dropped: string[]): void {
    const { loader, registry } = this.parts;
    const inUse = registry.reachedFrom(loader.entries);
    for (const id of registry.reachedFrom(dropped)) if (!inUse.has(id)) this.stop(id);
  }

  private stop(id: string): void {
    const { loader, registry } = this.parts;
    const record = registry.records.get(id);
    if (record && loader.instances.delete(id)) registry.dispose(record);
    if (record) registry.forget(record);
    removeStyle(id);
  }
}
