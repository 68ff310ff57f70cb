// The parts of Meteor's client that the adapter reads. Nearly all are private, so each is checked before it is used.

export interface RuntimeConfig {
  meteorRelease?: string;
  meteorEnv?: { NODE_ENV?: string };
  ROOT_URL_PATH_PREFIX?: string;
  PUBLIC_SETTINGS?: { packages?: { 'dynamic-import'?: { useLocationOrigin?: boolean } } };
  autoupdate?: { versions?: Record<string, ClientVersion | undefined> };
}

export interface ClientVersions {
  get?(arch: string): ClientVersion | undefined;
}

export interface ClientVersion {
  /** The architecture, such as "web.browser". */
  _id?: string;
  /** A hash of the merged stylesheets, which are `assets`. */
  versionRefreshable?: string;
  assets?: { url: string }[];
  /** A hash of all that neither an update nor a new stylesheet can replace. */
  versionNonRefreshable?: string;
}

/** The exports of each package that the adapter uses, by its name. */
export interface PackageExports {
  meteor: { Meteor: Meteor };
  modules: { meteorInstall: MeteorInstall };
  'modules-runtime-hot': object;
  'hot-module-replacement': object;
  'dynamic-import': object;
  reload: { Reload: Reload };
  autoupdate: { Autoupdate?: { _clientVersions?: ClientVersions } };
  tracker: { Tracker: { active: boolean } };
  'ddp-client': object;
  minimongo: { LocalCollection?: { Cursor?: { prototype: object } } };
  blaze: { Blaze: { Template?: { prototype: object } } };
}

export interface Meteor {
  isModern?: boolean;
  connection?: Connection;
  absoluteUrl(path: string): string;
}

export interface Connection {
  _subscriptions: Record<string, { stop(): void } | undefined>;
}

export interface Reload {
  _reload(options?: { immediateMigration: boolean }): void;
  _migrate(retry: null, options: { immediateMigration: boolean }): boolean;
}

export interface MeteorInstall {
  /** Without arguments it installs nothing, and gives the root module's `require`. */
  (): { resolve(id: string): string };
  Module: { prototype: Module };
}

export interface Module {
  id: string;
  /** It has this from the moment that it starts to run until it is disposed. */
  exports?: unknown;
  /** Every module that it has resolved, which is more than those that ran. */
  childrenById: Record<string, Module | undefined>;
  require(id: string): unknown;
  resolve(id: string): string;
  prefetch(id: string): Promise<string>;
  // Only in development.
  hot?: Hot;
  _hotState?: HotState;
  _getRoot?(): File;
}

/** A module, or a folder of them. */
export interface File {
  /** Null for a dynamic module that is not fetched; a string for an alias. */
  contents: Record<string, File | undefined> | ((...args: never[]) => unknown) | string | null;
}

export type DisposeCallback = (data: object) => void;

export interface Hot {
  accept(): void;
  decline(): void;
  dispose(callback: DisposeCallback): void;
  /** Null leaves the decision to the importers. */
  _canAcceptUpdate(): boolean | null;
}

export interface HotState {
  _hotAccepts: boolean | null;
  _disposeHandlers: DisposeCallback[];
  data: unknown;
}

export type ServerMessage =
  ChangesMessage | { type: 'register-failed'; reason: string } | { type: 'app-state' };

export interface ChangesMessage {
  type: 'changes';
  /** Sent before the build has finished. If it cannot be applied it is ignored, and comes again. */
  eager?: boolean;
  changeSets: ChangeSet[];
}

/** What one rebuild changed, in the app or in the package that it names. */
export interface ChangeSet {
  id?: string;
  name?: string | null;
  reloadable: boolean;
  /** When it was built, in milliseconds since the epoch. */
  linkedAt?: number;
  changedFiles?: ChangedFile[];
  addedFiles?: ChangedFile[];
}

export interface ChangedFile {
  path: string;
  content: { code: string; map?: SourceMap };
}

export interface SourceMap {
  version: 3;
  sources: string[];
  names: string[];
  mappings: string;
}

export function filesIn({ changedFiles = [], addedFiles = [] }: ChangeSet): ChangedFile[] {
  return [...changedFiles, ...addedFiles];
}

export function runtimeConfig(): RuntimeConfig {
  return Reflect.get(globalThis, '__meteor_runtime_config__') ?? {};
}

/** Those of `methods` that `holder` lacks, each as `label.method`. */
export function missingMethods(label: string, holder: unknown, methods: string[]): string[] {
  return methods
    .filter((name) => typeof Object(holder)[name] !== 'function')
    .map((name) => `${label}.${name}`);
}
