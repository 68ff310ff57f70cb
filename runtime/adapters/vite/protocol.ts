import type { Cause } from '../../model/records/cause.ts';
import type { PageFactOf } from '../../model/records/page-fact.ts';
import type { Unwatched } from '../../model/records/unwatched.ts';
import type { Settlers } from '../bundlers/http-imports.ts';
import type { PluginHandle } from '../bundlers/plugin-handle.ts';
import type { ViteClient } from './vite-client.ts';

// What the plugin in Vite's server and the adapter in the page say to each other.
// The two ship apart, so what the first release lacked is optional.

export interface ViteHandle extends PluginHandle {
  base: string;
  /** On the server's disk. */
  root?: string;
  /** The page may come from another server than Vite's. */
  clientUrl: string;
  hot: boolean;
  /** Differs with each start of the server. */
  server?: string;
  /** A sentence. With it there is no `client`. */
  unsupportedBecause?: string;
  /** Vite's client calls these, so the adapter can replace them. */
  client: ViteClient;
}

/** The global through which each of the app's modules reports, if it exists. */
export const PROBES_GLOBAL = '__hotscope_vite__';

export interface ModuleProbes {
  /** Only an ES module can give the address that it runs under, and a way to its own namespace. */
  start(id: string, url: string, address?: string, importSelf?: () => Promise<object>): void;
  /** After `start`: the namespaces of its static imports. */
  imported(id: string, namespaces: object[]): void;
  /** Gives what to call in place of an imported function, or to call into in place of a namespace. */
  callee(imported: unknown): unknown;
  /** Where React Fast Refresh looks after the module: its exports if they are at hand, and the fields of a `RefreshCheck`. */
  end(id: string, exports?: object, refreshId?: string, ignoredExports?: string[]): void;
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
  /** In milliseconds since the epoch. */
  compiledAt?: number;
  unwatched?: Unwatched;
  /** Of a stylesheet that is built from the app's other files, where it is not known from just which. */
  scans?: Scan;
  /** The modules that are built from its file without importing it. */
  watchedBy?: string[];
}

/** Tailwind 3 reads the files that its config lists, which are scripts as a rule. Tailwind 4 reads nearly all. */
export type Scan = 'scripts' | 'all';

export interface DynamicImport {
  id: string;
  /** The address that the compiled code asks for. */
  specifier: string;
  /** Whether the importer has a static import of it too. */
  alsoStatic: boolean;
}

export type Question =
  /** Asks for every module, and from then on for each that changes. */
  | { type: 'subscribe'; toSaves?: boolean }
  | { type: 'ping' }
  /** Gives a module and those above it new addresses, as a save does, and sends no update. */
  | { type: 'renew'; url: string };

/** A file that was saved, by the id that it would have as a module. */
export interface Save {
  id: string;
  savedAt: number;
}

export type SaveNews =
  /** Comes before all else about a save. `maps` are those of the code that it outdates, by Vite's `url`. */
  | ({ type: 'saved'; restarts: boolean; maps?: [url: string, map: object][] } & Save)
  /** `url` is the address at which the server would give the file as it is. */
  | ({ type: 'skipped'; cause: Cause; url?: string } & Save)
  | { type: 'missed'; facts: PageFactOf<'missed-save'>[] };

/** What the plugin adds to each of Vite's verdicts. */
export interface VerdictNote {
  sentAt: number;
  /** Of a reload that the graph did not decide, and the save that came just before it. */
  cause?: Cause;
  save?: Save;
  /** To be read before the verdict. */
  news?: ServerNews[];
}

export type ServerNews =
  | { type: 'modules'; modules: ServerModule[] }
  /** With a `file` it was a save, and Vite's own verdict follows. */
  | { type: 'changed'; changed: string[]; timestamp: number; file?: string }
  | SaveNews
  | { type: 'answered'; ticket: number };
