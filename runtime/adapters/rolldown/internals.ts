import type { HotContext } from '../vite/vite-client.ts';

// The parts of Rolldown's dev runtime, and of the client that Vite builds on it, that the adapter uses.
// They name a module by its key: its path from the folder in which the dev server was started.

export const RUNTIME_GLOBAL = '__rolldown_runtime__';

export interface DevRuntime {
  staticImports: Map<string, { edges: string[]; bindings?: (string[] | null)[] }>;
  dynamicImports: Map<string, { edges: string[] }>;
  dynamicImporters: Map<string, Set<string>>;
  entries: Set<string>;
  /** The modules that have run. */
  moduleCache: Map<string, { exports: unknown }>;
  /** The code that patches have brought. What came in the bundle has no factory. */
  factories: Map<string, () => unknown>;
  /** The newest of the server's generations that the page has applied. Each save makes one. */
  appliedGen: number;
  caughtUpChangedIds: Map<string, number>;
  createModuleHotContext(key: string): BundledContext;
  getImporters(key: string): string[];
  getImportedBindings(importer: string, key: string): string[] | undefined;
  missedUpdate(): boolean;
  hasCaughtUpChanges(): boolean;
  pullPatch(updated: Set<string>, lazy?: Set<string>): Promise<unknown>;
}

export interface BundledContext extends Omit<HotContext, 'hmrClient'> {
  readonly hmrClient: BundledClient;
}

export interface BundledClient {
  hotModulesMap: Map<string, { callbacks: { deps: string[]; exports?: string[] }[] }>;
  dataMap: Map<string, object>;
  options: { partialAccept?: boolean };
  /** Settles when all that it has been given so far is applied. */
  applyQueue: Promise<unknown>;
  /** It has asked the server for a reload, and ignores all else. */
  reloadPending: boolean;
  acceptsDep(key: string, dependency: string): boolean;
  getAcceptedExports(key: string): Set<string> | undefined;
  acceptsAllExports(key: string, accepted: Set<string>): boolean;
  importsOnlyAccepted(importer: string, key: string, accepted: Set<string>): boolean;
  runUpdate(changed: string[]): Promise<void>;
  warnFailedUpdate(error: unknown, changed: string[]): void;
}

/** The server's news of a save. It brings no code: the page pulls a patch with what it needs. */
export interface Push {
  changedIds: string[];
  gen: number;
}

export type Walk = { type: 'update'; updateSet: string[] } | { type: 'full-reload'; reason: string };

const OF_RUNTIME = `staticImports dynamicImports dynamicImporters entries moduleCache factories appliedGen
  caughtUpChangedIds createModuleHotContext getImporters getImportedBindings missedUpdate hasCaughtUpChanges pullPatch
  importPatch catchUp registerGraph registerFactory registerModule removeModuleCache initModule loadExports requestLazy
  loadDynamic`;
const OF_CLIENT = `hotModulesMap dataMap options applyQueue reloadPending acceptsDep getAcceptedExports
  acceptsAllExports importsOnlyAccepted isSelfAccepted runUpdate warnFailedUpdate handlePush computeHmrUpdate
  requestFullReload invalidateLocally catchUpMissedUpdates`;

/** The client, or else the name of the first internal that this release lacks. */
export function clientOf(runtime: DevRuntime): BundledClient | string {
  const missingIn = (holder: object, names: string): string | undefined =>
    names.split(/\s+/).find((name) => !(name in holder));
  const missing = missingIn(runtime, OF_RUNTIME);
  if (missing) return missing;
  const { hmrClient } = runtime.createModuleHotContext('/@hotscope');
  return hmrClient ? (missingIn(hmrClient, OF_CLIENT) ?? hmrClient) : 'hmrClient';
}
