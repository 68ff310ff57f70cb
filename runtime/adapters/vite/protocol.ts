import type { Settlers } from '../bundlers/http-imports.ts';
import type { PluginHandle } from '../bundlers/plugin-handle.ts';
import type { ViteClient } from './vite-client.ts';

// What the plugin in Vite's server and the adapter in the page say to each other.

export interface ViteHandle extends PluginHandle {
  base: string;
  /** The page may come from another server than Vite's. */
  clientUrl: string;
  hot: boolean;
  /** A sentence. With it there is no `client`. */
  unsupportedBecause?: string;
  /** Vite's client calls these, so the adapter can replace them. */
  client: ViteClient;
}

/** The global through which each of the app's modules reports, if it exists. */
export const PROBES_GLOBAL = '__hotscope_vite__';

export interface ModuleProbes {
  /** `imported` are the namespaces of its static imports. An older plugin gives none. */
  start(id: string, url: string, imported?: object[]): void;
  /** Gives the function to call in place of an imported one. */
  callee(imported: unknown): unknown;
  /** `exports` is given where React Fast Refresh looks after the module. */
  end(id: string, exports?: object): void;
  importing(id: string, imported: string, specifier: string): Settlers | undefined;
}

/** The one event that both send on Vite's own socket. */
export const SOCKET_EVENT = 'hotscope';

/** A module as Vite's server knows it. */
export interface ServerModule {
  id: string;
  /** What Vite calls it in updates. */
  url: string;
  kind: 'app' | 'npm' | 'virtual' | 'linked-style';
  /** Whether any page has asked for it. Until then an update of it goes nowhere. */
  compiled: boolean;
  size: number | null;
  /** Of its file; only for a module that is imported dynamically. */
  hash: string | null;
  /** Static and dynamic, since an update travels both. */
  imports: string[];
  dynamicImports: DynamicImport[];
  exports: string[] | null;
  acceptsItself: boolean;
  acceptSetBy: string | null;
  acceptedImports: string[];
}

export interface DynamicImport {
  id: string;
  /** The address that the compiled code asks for. */
  specifier: string;
  /** Whether the importer has a static import of it too. */
  alsoStatic: boolean;
}

export type Question =
  /** Asks for every module, and from then on for each that changes. */
  | { type: 'subscribe' }
  | { type: 'ping' }
  /** Gives a module and those above it new addresses, as a save does, and sends no update. */
  | { type: 'renew'; url: string };

export type ServerNews =
  | { type: 'modules'; modules: ServerModule[] }
  /** With a `file` it was a save, and Vite's own verdict follows. */
  | { type: 'changed'; changed: string[]; timestamp: number; file?: string }
  | { type: 'answered'; ticket: number };
