// What the host and the runtime in the browser agree on.

/** A specifier as the source spells it, and the id that it resolved to. */
export type Link = [specifier: string, id: string];

/** All that the runtime knows of a module before it has the code. */
export interface Descriptor {
  id: string;
  /** Of the code: see `HASH_LENGTH`. */
  hash: string;
  /** `async` is an ES module with top-level await. */
  format: 'es' | 'async' | 'commonjs';
  /** Bytes of code. Only development spends room on it. */
  size?: number;
  /** Run before the module, in this order. */
  imports?: Link[];
  /** Fetched with the module, and run when it asks. */
  requires?: Link[];
  /** Fetched and run when it asks. */
  dynamicImports?: Link[];
}

export const PATHS = {
  /** POST a JSON array of hashes, get a JSON array of their code. Each is also a script at `<hash>.js` below. */
  modules: '@hotscope/modules',
  bundles: '@hotscope/bundles',
  assets: '@hotscope/assets',
  socket: '@hotscope/socket',
  runtime: '@hotscope/runtime.js',
} as const;

/** The URL path under which source maps list a module. A URL cannot climb out of the root, so `..` is spelled `@up`. */
export function sourcePathOf(id: string): string {
  return encodeURI(id.replace(/\/\.\.(?=\/)/g, '/@up')).replaceAll('#', '%23');
}

export function idOfSourcePath(path: string): string {
  return decodeURIComponent(path).replace(/\/@up(?=\/)/g, '/..');
}

/** The global that the first bundle calls with a `Bundle`. */
export const START_GLOBAL = '__hotscope_start__';
/** A build's first bundle, or a large one in development, comes in parts. They push themselves onto this list before the start. */
export const PARTS_GLOBAL = '__hotscope_parts__';
/** The global that a script defines for origins that have no `crypto.subtle`. */
export const SHA256_GLOBAL = '__hotscope_sha256__';
/** Marks the loader's tag in a built page. */
export const LOADER_ATTRIBUTE = 'data-hotscope-loader';
/** The handler of `hotscope serve` adds this to it, to say that it answers POSTs to `PATHS.modules`. */
export const BATCH_ATTRIBUTE = 'data-batch';
/** The global that a module's own script calls with its hash and its factory. */
export const DEFINE_GLOBAL = '__hotscope_define__';

export interface Bundle<Factory = unknown> {
  /** The URL path under which the app is served, with a slash at both ends. */
  base: string;
  entries: string[];
  descriptors: Descriptor[];
  /** By hash: the entries and what they import, but no dynamic code. */
  factories: Record<string, Factory>;
}

/** The parts change at different rates, so that a deploy renews few of them. */
export interface BundlePart<Factory = unknown> extends Partial<Omit<Bundle<Factory>, 'base'>> {
  /** For the descriptors that have an empty hash, which are the dynamic ones, in their order. */
  hashes?: string[];
  /** The script that defines `SHA256_GLOBAL`, below the base. */
  sha256?: string;
}

/** A module's own script has its code on the lines between these two, as it stands when the runtime evals it. */
export function moduleScriptParts(hash: string): [head: string, tail: string] {
  return [`${DEFINE_GLOBAL}("${hash}",`, `);${mapComment(`${hash}.js`)}`];
}

export function codeInModuleScript(hash: string, script: string): string {
  const [head, tail] = moduleScriptParts(hash);
  return script.slice(head.length + 1, -tail.length - 1);
}

/** Spelled in parts, or tools would take it for this file's own. */
export function mapComment(scriptUrl: string): string {
  return `\n//# source${'MappingURL'}=${scriptUrl}.map`;
}

/** Give code that does not come from `scriptUrl` that script's name and map. */
export function sourceComments(scriptUrl: string): string {
  return `\n//# source${'URL'}=${scriptUrl}${mapComment(scriptUrl)}`;
}

/** Where a page stands in the dev server's history. */
export interface Position {
  /** Differs with each start of the server. */
  server: string;
  revision: number;
}

export interface CompileProblem {
  file: string;
  line: number | null;
  column: number | null;
  message: string;
  /** The lines around the fault. */
  frame: string | null;
}

/** When a save was noticed, and when its build was done, in milliseconds since the epoch. */
export interface BuildTimes {
  saved: number;
  compiled: number;
}

export interface ModuleUpdate {
  times?: BuildTimes;
  type: 'update';
  revision: number;
  changed: Descriptor[];
  /** Of the changed modules, by hash. */
  code: Record<string, string>;
  /** New to the app. Their code is fetched as a dynamic import's is. */
  added: Descriptor[];
  /** No longer named by any import. */
  removed: string[];
}

export interface ReloadOrder {
  times?: BuildTimes;
  type: 'reload';
  revision: number;
  changed: string[];
  reason: string;
}

export interface CompileStatus {
  type: 'problems';
  problems: CompileProblem[];
  /** Only when a save has led to this, and not in the greeting of a new connection. */
  times?: BuildTimes;
}

export type ServerMessage = ModuleUpdate | ReloadOrder | CompileStatus;
