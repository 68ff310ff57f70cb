import type { ModuleFacts } from '../../agent/adapter.ts';
import { importedBy } from '../../agent/effects/subscriptions/imports.ts';
import type { AdapterHost } from '../../agent/host.ts';
import { guard } from '../../agent/page/guard.ts';
import { watchAsyncBody } from '../bundlers/async-body.ts';
import { EvaluationTracker } from '../bundlers/evaluation-tracker.ts';
import { type HotListener, WatchedHot } from '../bundlers/watched-hot.ts';
import { exportNames } from '../shared/export-names.ts';
import { importedNamesIn } from './imported-names.ts';
import type { ModuleIds } from './module-ids.ts';
import { isLazyProxy } from './module-names.ts';
import type { Sources } from './sources.ts';
import type {
  Execution,
  Factory,
  RawId,
  WebpackHot,
  WebpackModule,
  WebpackRequire,
} from './webpack-runtime.ts';

interface Instance {
  name: string;
  module: WebpackModule;
  factory: Factory;
  runs: number;
  entry: boolean;
  failed: boolean;
  /** Webpack's names, in the order of their first import. */
  required: Set<string>;
  watched?: WatchedHot<WebpackHot>;
}

export interface InstanceListener extends Omit<HotListener, 'onDisposed'> {
  /** Before a module runs. The returned call is given its exports. */
  onRun(name: string, module: WebpackModule): ((exports: unknown) => void) | undefined;
  onChunk(chunk: RawId, askedBy: string, loading: Promise<unknown>): Promise<unknown>;
}

/** Follows each run of a module in a webpack runtime. */
export class Instances {
  /** Webpack's name for the innermost module that is running now. */
  runningName?: string;
  private readonly latest = new Map<string, Instance>();
  private readonly resumed: EvaluationTracker;
  private requiring = 0;

  constructor(
    private readonly require: WebpackRequire,
    private readonly host: AdapterHost,
    private readonly ids: ModuleIds,
    private readonly sources: Sources,
    private readonly listener: InstanceListener,
  ) {
    this.resumed = new EvaluationTracker(host);
    require.i.push((execution) => guard(() => this.intercept(execution)));
  }

  /** Undefined unless the module is loaded and has hot module replacement. */
  hotOf(id: string): WatchedHot<WebpackHot> | undefined {
    return this.loaded(id)?.watched;
  }

  get loadedIds(): Iterable<string> {
    return this.latest.keys();
  }

  exportsOf(id: string): unknown {
    const exports = this.loaded(id)?.module.exports;
    // Above a top-level await they are a promise, which may never settle.
    return exports instanceof Promise ? undefined : exports;
  }

  importedNames(importer: string, imported: string): string[] | undefined {
    const [from, name] = [this.latest.get(importer), this.ids.nameOf(imported)];
    return from && name !== undefined ? importedNamesIn(String(from.factory), name) : undefined;
  }

  describe(id: string): ModuleFacts | undefined {
    const instance = this.loaded(id);
    if (!instance) return undefined;
    const { name, module, factory, runs, entry, failed, required, watched } = instance;
    const fileFacts = this.ids.describe(name);
    const idsOf = (names: object = {}): string[] => Object.keys(names).map((each) => this.ids.of(each));
    const acceptedImports = idsOf(watched?.hot._acceptedDependencies);
    // The proxy of a lazily compiled module accepts that only to call `invalidate()`, so each update travels on.
    const passesOn = acceptedImports.length > 0 && isLazyProxy(name);
    return {
      ...fileFacts,
      url: fileFacts.origin ? null : this.addressOf(instance),
      size: String(factory).length,
      runs,
      entry,
      failed,
      imports: [...required]
        .filter((imported) => this.passesUpdates(imported, name))
        .map((each) => this.ids.of(each)),
      // A module with a top-level await, or above one, exports a promise.
      exports: module.exports instanceof Promise ? null : exportNames(module.exports),
      ...watched?.describe(),
      ...(passesOn ? { ownPolicy: 'none', acceptedImports: [] } : { acceptedImports }),
      declinedImports: idsOf(watched?.hot._declinedDependencies),
      notUpdatableBecause: watched ? null : 'hot module replacement is off',
    };
  }

  /** A wrapper's map has only what a loader wrote, and that of the module in it has the user's file. */
  private addressOf({ name, factory, required }: Instance): string | null {
    const { ids } = this;
    const imports = ids.describe(name).isWrapper ? [...required] : [];
    const parts = imports.filter((part) => part !== name && ids.fileOf(part) === ids.fileOf(name));
    const part = parts.find((each) => each.includes('type=script')) ?? parts[0];
    const inner = part === undefined ? undefined : this.latest.get(ids.of(part));
    return inner ? this.addressOf(inner) : this.sources.addressOf(name, factory);
  }

  private loaded(id: string): Instance | undefined {
    const instance = this.latest.get(id);
    return instance && this.require.c[instance.name] === instance.module ? instance : undefined;
  }

  /** The runtime forgets an importer when the module runs again by another's import. */
  private passesUpdates(imported: string, importer: string): boolean {
    const module = this.require.c[imported];
    return module !== undefined && (module.parents?.some((parent) => String(parent) === importer) ?? true);
  }

  /** The runtime calls it before each run of a module. */
  intercept(execution: Execution): void {
    const { host, listener } = this;
    const { module, factory: wrapped } = execution;
    const name = String(execution.id);
    const factory = this.require.m[name];
    if (!wrapped || !factory) return;
    const id = this.ids.of(name);
    const instance: Instance = {
      name,
      module,
      factory,
      runs: (this.latest.get(id)?.runs ?? 0) + 1,
      entry: module.hot?._main ?? this.requiring === 0,
      failed: false,
      required: new Set(),
    };
    this.latest.set(id, instance);
    this.sources.noteRun(name, factory);
    this.touchWithImporters(id, module);

    const afterRun = listener.onRun(name, module);
    execution.require = this.watchRequire(id, instance, execution.require);
    const run = (self: unknown, args: unknown[]): unknown => {
      // Only now, since what other interceptors ask of `hot` is the runtime's affair and not the module's.
      instance.watched = guard(() => this.watchHot(id, module));
      const outer = this.runningName;
      const end = host.modules.running(id);
      this.runningName = name;
      try {
        const result = wrapped.apply(self, args);
        if (afterRun) guard(() => afterRun(module.exports));
        return result;
      } catch (error) {
        this.fail(id, instance, error);
        throw error;
      } finally {
        this.runningName = outer;
        end();
      }
    };
    execution.factory = function (...args) {
      return run(this, args);
    };
  }

  private watchHot(id: string, module: WebpackModule): WatchedHot<WebpackHot> | undefined {
    const { onDisposeError } = this.listener;
    const onDisposed = (): void => this.touchWithImporters(id, module);
    return (
      module.hot &&
      new WatchedHot(id, module.hot, { holder: module.hot, prefix: '_' }, this.host, {
        onDisposeError,
        onDisposed,
      })
    );
  }

  private fail(id: string, instance: Instance, error: unknown): void {
    instance.failed = true;
    this.host.updates.threw('run', id, error);
    this.host.modules.touch(id);
  }

  private touchWithImporters(id: string, { parents = [] }: WebpackModule): void {
    this.host.modules.touch(id);
    for (const parent of parents) this.host.modules.touch(this.ids.of(parent));
  }

  private watchRequire(id: string, instance: Instance, require: WebpackRequire): WebpackRequire {
    const loadChunk: WebpackRequire['e'] = (chunk, ...rest) => {
      const loading = require.e?.(chunk, ...rest) as Promise<unknown>;
      return guard(() => this.listener.onChunk(chunk, id, loading)) ?? loading;
    };
    const runAsync: WebpackRequire['a'] = (module, body, ...rest) =>
      require.a?.(
        module,
        watchAsyncBody(
          body,
          () => this.resumed.begin(id, true),
          (error) => this.fail(id, instance, error),
        ),
        ...rest,
      );
    return new Proxy(require, {
      get: (target, key) => {
        if (key === 'e' && target.e) return loadChunk;
        return key === 'a' && target.a ? runAsync : Reflect.get(target, key);
      },
      apply: (target, self, args) => {
        instance.required.add(String(args[0]));
        this.host.modules.touch(id);
        this.requiring++;
        try {
          return importedBy(id, Reflect.apply(target, self, args));
        } finally {
          this.requiring--;
        }
      },
    });
  }
}
