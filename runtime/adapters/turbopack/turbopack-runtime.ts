import type { AsyncBody, ModuleHot } from '../bundlers/module-hot.ts';

// The parts of Turbopack's development runtime that the adapter uses. A module's name there is, for example,
// `[project]/lib/price.js [app-client] (ecmascript)`.

/** The global that each chunk's list of updatable chunks is pushed to. A production build has none. */
export const CHUNK_LISTS = 'TURBOPACK_CHUNK_LISTS';
/** The global through which the runtime asks for a chunk list's updates. */
export const UPDATE_LISTENERS = 'TURBOPACK_CHUNK_UPDATE_LISTENERS';

export interface TurbopackModule {
  id: string;
  exports: unknown;
  hot: ModuleHot;
  /** The importers that an update travels to. */
  parents: string[];
  children: string[];
}

/** What a module has asked of its `hot`. The runtime keeps it in a private map. */
export interface HotState {
  disposeHandlers: unknown[];
  /** Missing in Next 15, like the next. */
  acceptedDependencies?: object;
  declinedDependencies?: object;
}

export type Factory = (context: Context, ...rest: unknown[]) => unknown;

export type ChunkData = string | { path: string };

/** A factory's first argument. All but `m` are on a prototype that the contexts share. */
export interface Context {
  m: TurbopackModule;
  /** The code of each module that the page has. */
  M: Map<string, Factory>;
  /** `import`. */
  i(name: string): unknown;
  /** `require`. */
  r(name: string): unknown;
  /** `import()`, through a module that only loads the chunks. */
  A(loader: string): Promise<unknown>;
  l(chunk: ChunkData): Promise<unknown>;
  /** Runs a module that has a top-level await, or imports one that has. */
  a(body: AsyncBody, hasAwait: boolean): void;
}

export interface ModuleEntry {
  url: string;
  map?: string;
}

/** One item of a `turbopack-message`. */
export interface ChunkListMessage {
  type: 'partial' | 'restart' | 'notFound' | 'issues';
  instruction?: {
    /** Stylesheets. */
    chunks?: Record<string, { type: 'added' | 'deleted' | 'total' }>;
    merged?: {
      entries?: Record<string, ModuleEntry>;
      chunks?: Record<string, { added?: string[]; modules?: string[] }>;
    }[];
  };
}

/** Where the runtime loads a chunk from. The path before it depends on `basePath` and `assetPrefix`. */
export function chunkUrl(chunk: ChunkData): string {
  const path = typeof chunk === 'string' ? chunk : chunk.path;
  const folder = `/${path.slice(0, path.lastIndexOf('/') + 1)}`;
  const sibling = [...document.scripts].find(({ src }) => src.includes(folder))?.src ?? `/_next${folder}`;
  return sibling.slice(0, sibling.indexOf(folder) + 1) + path.split('/').map(encodeURIComponent).join('/');
}
