import type { ModuleRecord } from '../model/records/module-record.ts';
import type { RuntimeInfo } from '../model/records/runtime-info.ts';
import type { AdapterHost } from './host.ts';
import type { StackReading } from './stacks/stack-reading.ts';

// The seam between the agent and a runtime. An adapter reads its runtime's internals and obeys commands;
// history, holding, predictions, source maps and leaks are the agent's work, the same for every runtime.

/** Finds one kind of runtime. Until it has, it sets no timer, sends nothing, and has one trap at most, which the docs list. */
export interface Detector {
  /** The `adapter` of the announcements that it takes. */
  name: string;
  onAnnounced?(handle: unknown, attach: Attach): void;
  /** Called once, before the page's first script, for a runtime that does not announce itself. */
  watch?(attach: Attach): void;
  /** Called when somebody starts to look, for a runtime that can be found only by looking. */
  probe?(attach: Attach, hasRuntime: () => boolean): void;
}

/** Does nothing if a runtime with this id is attached already. Without an adapter, only `info` is shown. */
export type Attach = (info: RuntimeInfo, createAdapter?: (host: AdapterHost) => Adapter) => void;

export interface HandlerFacts {
  id: number;
  run(data: object): unknown;
  /** If null, the agent looks in `site` for a library that registered it. */
  registeredBy: string | null;
  /** Made when the handler was registered. */
  site: Error | null;
}

/** What is left out gets a neutral value: see `moduleRecord`. */
export type ModuleFacts = Partial<Omit<ModuleRecord, 'id' | 'disposeHandlers'>> & {
  disposeHandlers?: HandlerFacts[];
};

/** An optional part may be left out only if `info.unavailable` names its feature. */
export interface Adapter {
  readonly stacks?: StackReading;
  readonly dynamic?: DynamicImports;
  /** Undefined for a module that is not loaded. */
  describeModule(id: string): ModuleFacts | undefined;
  /** For an adapter that does not hear of each change: resolves when it has touched all modules that have changed. */
  catchUp?(): void | Promise<void>;
  /** Whether the app has this module, loaded or not. */
  knowsModule?(id: string): boolean;
  /** The id of a module that also goes by this name, such as the one that an earlier release gave it. */
  idFor?(name: string): string | undefined;
  /** The module has just been given an override. */
  overridden?(id: string): void;
  /** Where `location.reload()` is not the runtime's way. */
  reload?(): void;
  /** Called only when the update is predicted to be hot. */
  rerun?(id: string): Promise<void>;
  /** The exports of the live instance, or a promise of them. They must stay that instance's when it is replaced. */
  exportsOf?(id: string): unknown;
  /** What `importer` takes from `imported`, with "*" for all of it; undefined if that is not known. */
  importedNames?(importer: string, imported: string): string[] | undefined | Promise<string[] | undefined>;
  /** Where `accept()` does not rebind imports: whether `id` has a callback that is given the next instance of `accepted`. */
  takesNewExports?(id: string, accepted: string): boolean;
  hotData?(id: string): unknown;
  /** `handler` is one that `describeModule` lists now. Afterwards it must not. */
  runDisposeHandler?(id: string, handler: HandlerFacts): void | Promise<void>;
  /** Undefined for a module that the page has not fetched. */
  readSource?(id: string): Promise<string | undefined>;
  /** The scripts that its live instance may run from. Their source maps give diffs, and the lines of imports. */
  scriptsOf?(id: string): string[];
  /** The compiled CSS in one of those scripts, which has no source map. */
  stylesIn?(script: string): Promise<string | undefined>;
  /** For opening an editor, where the server is not at the page's origin or may have been started outside the root. */
  devServer?(): { url: string; rootOnDisk?: string };
}

/** What a runtime knows of `import()`. */
export interface DynamicImports {
  readonly cache?: InspectedCache;
  /** Writes its tables. That reads the whole app, so it is called only while somebody looks. */
  report(): void | Promise<void>;
  prefetch?(ids: string[]): Promise<void>;
}

/** The runtime's own store of dynamic modules. `report` follows each of these. */
export interface InspectedCache {
  /** Other tabs share the cache, and change it without a word. */
  refresh(): Promise<void>;
  evict(hashes: string[]): Promise<void>;
  verify(): Promise<void>;
}
