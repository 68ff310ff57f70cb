import type { Emit, RuntimeEvent } from '../inspection.ts';
import type { Instance, LoaderObserver } from '../loader/instance.ts';
import type { Loader } from '../loader/loader.ts';
import { DevelopmentContext } from './development-context.ts';
import type { HotModule, RequireHooks } from './hot-api.ts';
import { type HotOwner, HotState, type PendingHandler } from './hot-state.ts';
import { RequireHookList } from './require-hooks.ts';

/** What lasts of a loaded module from one instance to the next. */
export interface HotRecord {
  readonly id: string;
  /** The order in which modules were first imported. Re-runs follow it, so that cycles resolve as they first did. */
  readonly order: number;
  readonly imports: Set<string>;
  readonly importers: Set<string>;
  runs: number;
  state: HotState;
}

/** Follows the loader: gives each instance its `module.hot`, and keeps the graph of what has run. */
export class HotRegistry implements LoaderObserver, HotOwner {
  readonly records = new Map<string, HotRecord>();
  /** Instances that are linked but have not been imported, because something before them threw. */
  readonly unstarted = new Map<Instance, HotState>();
  /** While an update that may be passed on is re-running modules: those that have refused it. */
  invalidated?: Set<string>;
  private readonly hooks = new RequireHookList();
  private imported = 0;

  constructor(private readonly emit: Emit) {}

  get actingHooks(): string | null {
    return this.hooks.acting;
  }

  changed(id: string): void {
    this.emit({ type: 'module', id });
  }

  invalidate(id: string): boolean {
    return this.invalidated?.add(id) !== undefined;
  }

  addHooks(hooks: RequireHooks, { instance }: HotState): void {
    this.hooks.add(hooks, instance.module.id);
  }

  created(instance: Instance, loader: Loader): DevelopmentContext {
    const state = new HotState(instance, this.records.get(instance.module.id)?.state);
    instance.module.hot = state.createApi(this);
    this.unstarted.set(instance, state);
    return new DevelopmentContext(instance, loader);
  }

  importing(instance: Instance, parentId: string | undefined): () => void {
    const { id } = instance.module;
    const state = this.unstarted.get(instance);
    if (state) {
      instance.module.parent = this.records.get(parentId ?? '')?.state.instance.module;
      this.start(state);
    }
    if (parentId !== undefined) this.addEdge(parentId, id);
    const callAfterHooks = this.hooks.surround(instance.module as HotModule, parentId);
    return () => {
      callAfterHooks();
      if (state) this.changed(id);
    };
  }

  running({ module: { id } }: Instance, resumed: boolean): () => void {
    const record = this.records.get(id);
    if (record && !resumed) record.runs++;
    const resumeHooks = this.hooks.pause();
    const end = this.begin({ type: 'running', id, resumed });
    return () => {
      end();
      resumeHooks();
    };
  }

  /** Calls all of a module's pending handlers, whichever of them throw. */
  dispose({ id, state }: HotRecord): void {
    const end = this.begin({ type: 'disposing', id, data: state.nextData });
    for (let handler = state.handlers.shift(); handler; handler = state.handlers.shift()) {
      try {
        handler.run.call(undefined, state.nextData);
      } catch (error) {
        console.error(`[hotscope] A dispose handler of ${id} threw:`, error);
        this.emit({ type: 'threw', action: 'dispose', id, error });
      }
    }
    this.hooks.removeOf(id);
    end();
    this.changed(id);
  }

  /** Runs one handler ahead of time. It is then no longer pending, and what it puts into `data` is kept. */
  runHandler(id: string, handler: PendingHandler): void {
    const { handlers, nextData } = (this.records.get(id) as HotRecord).state;
    handlers.splice(handlers.indexOf(handler), 1);
    this.changed(id);
    handler.run.call(undefined, nextData);
  }

  /** These modules and all that they import, as far as those have run. */
  reachedFrom(roots: string[]): Set<string> {
    const reached = new Set(roots);
    for (const id of reached) this.records.get(id)?.imports.forEach((imported) => reached.add(imported));
    return reached;
  }

  removeEdge(importer: string, imported: string): void {
    this.records.get(importer)?.imports.delete(imported);
    this.records.get(imported)?.importers.delete(importer);
    this.changed(importer);
  }

  forget({ id, imports, importers }: HotRecord): void {
    for (const imported of imports) this.removeEdge(id, imported);
    for (const importer of importers) this.removeEdge(importer, id);
    this.records.delete(id);
    this.changed(id);
  }

  private start(state: HotState): void {
    const { id } = state.instance.module;
    this.unstarted.delete(state.instance);
    const record = this.records.get(id);
    if (record) record.state = state;
    else
      this.records.set(id, {
        id,
        order: this.imported++,
        imports: new Set(),
        importers: new Set(),
        runs: 0,
        state,
      });
    this.changed(id);
  }

  private addEdge(importerId: string, importedId: string): void {
    const importer = this.records.get(importerId);
    if (!importer || importer.imports.has(importedId)) return;
    importer.imports.add(importedId);
    this.records.get(importedId)?.importers.add(importerId);
    this.changed(importerId);
  }

  private begin(event: Extract<RuntimeEvent, { type: 'running' | 'disposing' }>): () => void {
    this.emit(event);
    return () => event.onEnd?.();
  }
}
