import type { ModuleFacts } from '../../agent/adapter.ts';
import { importedBy } from '../../agent/effects/subscriptions/imports.ts';
import type { AdapterHost } from '../../agent/host.ts';
import { guard } from '../../agent/page/guard.ts';
import { intercept } from '../../agent/page/intercept.ts';
import { watchAsyncBody } from '../bundlers/async-body.ts';
import { EvaluationTracker } from '../bundlers/evaluation-tracker.ts';
import { WatchedHot } from '../bundlers/watched-hot.ts';
import { exportNames } from '../shared/export-names.ts';
import type { ModuleIds } from './module-ids.ts';
import type { CaughtRuntime } from './runtime-hook.ts';
import type { Context, Factory, HotState, TurbopackModule } from './turbopack-runtime.ts';

const RAN_TWICE =
  'Turbopack ran it twice in one update, for its importer and for its own accept(), and never disposes of the first.';

export interface Instance {
  id: string;
  module: TurbopackModule;
  state: HotState;
  factory?: Factory;
  runs: number;
  entry: boolean;
  failed: boolean;
  watched: WatchedHot;
}

export interface InstanceListener {
  onRun(instance: Instance): void;
  /** A module's code or a dispose handler has thrown. Returns whether the runtime may hear of the latter. */
  onError(): boolean;
}

/** Follows each run of a module in Turbopack's runtime. */
export class Instances {
  private readonly latest = new Map<string, Instance>();
  private readonly factories: Context['M'];

  constructor(
    { states, first }: CaughtRuntime,
    private readonly ids: ModuleIds,
    private readonly host: AdapterHost,
    private readonly listener: InstanceListener,
  ) {
    this.factories = first.M;
    intercept(states, 'set', ({ args: [module, state], proceed }) => {
      guard(() => this.add(module, state));
      return proceed();
    });
    intercept(first.M, 'get', ({ proceed }) => {
      const factory = proceed();
      return factory && ((context: Context, ...rest: unknown[]) => this.run(factory, context, rest));
    });
    this.watchContexts(Object.getPrototypeOf(first));
    this.add(first.m, states.get(first.m) as HotState);
  }

  get loadedIds(): string[] {
    return [...this.latest.keys()].filter((id) => this.loaded(id));
  }

  loaded(id: string): Instance | undefined {
    const instance = this.latest.get(id);
    return instance?.module.hot.active ? instance : undefined;
  }

  /** The code that the page has for this name, as it was compiled. */
  factoryOf(name: string): Factory | undefined {
    return Map.prototype.get.call(this.factories, name);
  }

  exportsOf(id: string): unknown {
    const exports = this.loaded(id)?.module.exports;
    // Above a top-level await they are a promise, which may never settle.
    return exports instanceof Promise ? undefined : exports;
  }

  describe(id: string): ModuleFacts | undefined {
    const instance = this.loaded(id);
    if (!instance) return undefined;
    const { module, state, factory, runs, entry, failed, watched } = instance;
    const idsOf = (names: string[]): string[] => names.map((name) => this.ids.of(name));
    return {
      ...this.ids.fileFactsOf(module.id),
      size: factory ? String(factory).length : null,
      runs,
      entry,
      failed,
      // The runtime forgets an importer when the module runs again by another's import.
      imports: idsOf(module.children).filter((child) =>
        this.loaded(child)?.module.parents.includes(module.id),
      ),
      exports: module.exports instanceof Promise ? null : exportNames(module.exports),
      ...watched.describe(),
      acceptedImports: idsOf(Object.keys(state.acceptedDependencies ?? {})),
      declinedImports: idsOf(Object.keys(state.declinedDependencies ?? {})),
    };
  }

  private add(module: TurbopackModule, state: HotState): void {
    const { host, listener } = this;
    const id = this.ids.of(module.id);
    const earlier = this.latest.get(id);
    if (earlier?.module.hot.active) {
      host.modules.dropped(id, { leakReason: RAN_TWICE });
      this.touchWithImporters(earlier.module);
    }
    const instance: Instance = {
      id,
      module,
      state,
      factory: this.factoryOf(module.id),
      runs: (earlier?.runs ?? 0) + 1,
      entry: earlier?.entry ?? module.parents.length === 0,
      failed: false,
      watched: new WatchedHot(id, module.hot, { holder: state, prefix: '' }, host, {
        onDisposeError: () => listener.onError(),
        onDisposed: () => this.touchWithImporters(module),
      }),
    };
    this.latest.set(id, instance);
    this.touchWithImporters(module);
    listener.onRun(instance);
  }

  private run(factory: Factory, context: Context, rest: unknown[]): unknown {
    const instance = this.instanceOf(context);
    if (!instance) return factory(context, ...rest);
    const end = this.host.modules.running(instance.id);
    try {
      return factory(context, ...rest);
    } catch (error) {
      this.fail(instance, error);
      throw error;
    } finally {
      end();
      this.host.modules.touch(instance.id);
    }
  }

  private watchContexts(shared: Context): void {
    for (const method of ['i', 'r'])
      intercept(shared, method, ({ self, proceed }) => {
        const id = this.ids.of(self.m.id);
        this.host.modules.touch(id);
        return importedBy(id, proceed());
      });
    const resumed = new EvaluationTracker(this.host);
    intercept(shared, 'a', ({ self, args: [body, ...rest], proceed }) => {
      const instance = this.instanceOf(self);
      if (!instance) return proceed();
      const onResume = (): void => resumed.begin(instance.id, true);
      return proceed([watchAsyncBody(body, onResume, (error) => this.fail(instance, error)), ...rest]);
    });
  }

  private instanceOf({ m: module }: Context): Instance | undefined {
    return this.latest.get(this.ids.of(module.id));
  }

  private fail(instance: Instance, error: unknown): void {
    instance.failed = true;
    this.host.updates.threw('run', instance.id, error);
    this.host.modules.touch(instance.id);
    this.listener.onError();
  }

  private touchWithImporters({ id: name, parents }: TurbopackModule): void {
    for (const each of [name, ...parents]) this.host.modules.touch(this.ids.of(each));
  }
}
