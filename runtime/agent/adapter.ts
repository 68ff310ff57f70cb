import type { Row } from '../model/events.ts';
import type { ModuleRecord, Override } from '../model/module-record.ts';
import type { Notice, RuntimeInfo } from '../model/runtime-info.ts';
import type { UpdateError, UpdateRecord } from '../model/update-record.ts';
import type { Effect } from './effects/effect.ts';
import type { StackReading } from './stacks/stack-reading.ts';

// The seam between the agent and a runtime. An adapter reads its runtime's internals and obeys commands;
// history, holding, predictions, source maps and leaks are the agent's work, the same for every runtime.

/** Finds one kind of runtime. Until it has, it must patch no built-in, set no timer and send nothing. */
export interface Detector {
  /** The `adapter` of the announcements that it takes. */
  name: string;
  onAnnounced?(handle: unknown, attach: Attach): void;
  /** Called once, before the page's first script, for a runtime that does not announce itself. */
  watch?(attach: Attach): void;
  /** Called when somebody starts to look, for a runtime that can be found only by looking. */
  probe?(attach: Attach): void;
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
  /** Where `location.reload()` is not the runtime's way. */
  reload?(): void;
  /** Called only when the update is predicted to be hot. */
  rerun?(id: string): Promise<void>;
  hotData?(id: string): unknown;
  /** `handler` is one that `describeModule` lists now. Afterwards it must not. */
  runDisposeHandler?(id: string, handler: HandlerFacts): void | Promise<void>;
  /** Undefined for a module that the page has not fetched. */
  readSource?(id: string): Promise<string | undefined>;
}

/** What a runtime knows of `import()`. */
export interface DynamicImports {
  readonly cache?: InspectedCache;
  /** Writes its tables. That reads the whole app, so it is called only while somebody looks. */
  report(): void | Promise<void>;
  prefetch(ids: string[]): Promise<void>;
}

/** The runtime's own store of dynamic modules. `report` follows each of these. */
export interface InspectedCache {
  /** Other tabs share the cache, and change it without a word. */
  refresh(): Promise<void>;
  evict(hashes: string[]): Promise<void>;
  verify(): Promise<void>;
}

export interface IncomingUpdate {
  trigger: 'save' | 'server';
  changed: string[];
  /** Why it will reload whatever the graph says, as a sentence. */
  reloadReason?: string;
  /** Lets the runtime have the update, and settles when the runtime is done with it. */
  apply(wasHeld: boolean): void | Promise<void>;
}

/** The tables that an adapter fills itself. */
export type AdapterTable = 'dynamic' | 'requests' | 'cache';

export interface AdapterHost {
  /** With those from before a reload, from the start. */
  readonly overrides: ReadonlyMap<string, Override>;
  /** Whether a panel is connected. Costly reporting can wait while it is not. */
  readonly watched: boolean;
  /** Whether the user holds updates, or those that would reload. */
  readonly holding: boolean;
  updateInfo(changes: Partial<Omit<RuntimeInfo, 'id'>>): void;
  serverConnected(connected: boolean): void;
  /** Replaces the notice that was given under this key. */
  notify(key: string, notice: Notice | undefined): void;
  /** Says that a module was loaded, changed or unloaded. It is cheap: `describeModule` is called later, once. */
  touch(id: string): void;
  /** As `touch`, for dynamic imports: `report` is called later, once. */
  dynamicChanged(): void;
  putRows<Table extends AdapterTable>(table: Table, rows: Row<Table>[]): void;
  /** Makes these the table's only rows. Only the difference crosses the bridge. */
  replaceRows<Table extends AdapterTable>(table: Table, rows: Row<Table>[]): void;

  /** Applies an update at once, unless another is running or the user holds updates. Never rejects. */
  receive(update: IncomingUpdate): Promise<UpdateRecord>;
  /** For a message that a runtime ignores unless it can apply it hot, and that is then no update at all. */
  predict(changed: string[]): 'hot' | 'reload';
  /** The page is about to reload. Inside an update, leave the reason out to have the graph explain it. */
  reloading(reason?: string): void;
  /** As `reloading`, and then calls `reload`. If the update was let through as hot, the user may hold this reload. */
  reloadUnlessHeld(reload: () => void, reason?: string): void;
  /** A module gives up the update that is being applied. Returns whether the runtime may hear of that. */
  invalidated(id: string, message?: string): boolean;
  /** An error that passes through importers may be told for each of them: the first counts. */
  threw(action: UpdateError['action'], id: string, error: unknown): void;

  /** A new instance starts to run, or with `resumed` goes on after an await. Returns the call that ends this. */
  running(id: string, resumed?: boolean): () => void;
  /**
   * The live instance is being replaced: whatever it started and does not stop is a leak, unless it is handed on
   * in `data`. `leakReason` says why, if the runtime is to blame. Returns the call that ends this.
   */
  disposing(id: string, options?: { data?: unknown; leakReason?: string }): () => void;
  /** As `disposing`, where the runtime drops the live instance and calls no handler. */
  dropped(id: string, options?: { data?: unknown; leakReason?: string }): void;
  /** Adds a kind of side effect that only this runtime has. It does nothing unless a module is running. */
  trackEffect(effect: Effect): void;
  /** Makes what `callback` starts belong to the module that is running now. */
  bindToModule<Callback extends (...args: never[]) => unknown>(callback: Callback): Callback;
  /** Runs `work` so that what it starts belongs to no module. */
  withoutModule<Result>(work: () => Result): Result;
}
