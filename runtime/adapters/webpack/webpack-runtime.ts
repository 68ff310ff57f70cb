import type { AsyncBody, Callback, ModuleHot } from '../bundlers/module-hot.ts';

// The parts of webpack's runtime that the adapter uses. Rspack's runtime has the same.

export type RawId = string | number;

export interface WebpackRequire {
  (id: RawId): unknown;
  /** The modules that have run. */
  c: Record<RawId, WebpackModule | undefined>;
  /** The code of each module that the page has. */
  m: Record<RawId, Factory | undefined>;
  /** Called before each run of a module. */
  i: ((execution: Execution) => void)[];
  /** The public path. Missing in a build that loads nothing. */
  p?: string;
  /** The hash of the build that the page runs. */
  h?(): string;
  /** Loads a chunk. Missing, like `u`, in an app that has only one. */
  e?(chunk: RawId, ...rest: unknown[]): Promise<unknown>;
  /** What `e` calls for each chunk. `j` loads its script. */
  f?: { j?: unknown };
  /** The file of a chunk. */
  u?(chunk: RawId): string;
  /** Runs a module that has a top-level await, or imports one that has. */
  a?(module: WebpackModule, body: AsyncBody, ...rest: unknown[]): void;
  /** Fetches the manifest of the next update; undefined for a 404. */
  hmrM?(): Promise<Manifest | undefined>;
  /** The file of that manifest. */
  hmrF?(): string;
  /** The file of a chunk's update. */
  hu?(chunk: RawId): string;
  /** The files of a chunk's styles: the bundler's own, and those that a plugin extracts. */
  k?(chunk: RawId): string;
  miniCssF?(chunk: RawId): string;
  /** The state of each chunk that the page has asked for. */
  hmrS_jsonp?: Record<RawId, unknown>;
  /** The same, with `output.module`. */
  hmrS_module?: Record<RawId, unknown>;
  /** The scopes of the modules that Module Federation shares. */
  S?: object;
  federation?: { initOptions?: { name?: string } };
  /** Each downloads its kind of an update. Missing where hot module replacement is off. */
  hmrC?: Record<string, DownloadHandler>;
}

export interface Manifest {
  /** The chunks that have an update. */
  c: RawId[];
  /** Rspack names those with new styles apart, for `k` and for `miniCssF`. */
  css?: { c?: RawId[] };
  miniCss?: { c?: RawId[] };
}

export type Factory = (this: unknown, ...args: unknown[]) => unknown;

export type DownloadHandler = (
  chunks: RawId[],
  removedChunks: RawId[],
  removedModules: RawId[],
  downloads: Promise<unknown>[],
  applyHandlers: unknown[],
  updated: RawId[],
) => void;

export interface Execution {
  id: RawId;
  module: WebpackModule;
  factory?: Factory;
  require: WebpackRequire;
}

export interface WebpackModule {
  exports: unknown;
  hot?: WebpackHot;
  /** The importers that an update travels to. */
  parents?: RawId[];
}

export type HotStatus = 'idle' | 'check' | 'prepare' | 'ready' | 'dispose' | 'apply' | 'abort' | 'fail';

export interface WebpackHot extends ModuleHot {
  apply(options: { ignoreErrored: boolean }): Promise<unknown>;
  /** The runtime waits for a promise that the handler returns. */
  addStatusHandler(handler: (status: HotStatus) => unknown): void;
  _main: boolean;
  /** Or the handler for errors that was given to `accept`. */
  _selfAccepted: boolean | Callback;
  _selfDeclined: boolean;
  _selfInvalidated: boolean;
  _acceptedDependencies: Record<RawId, unknown>;
  _declinedDependencies: Record<RawId, unknown>;
}
