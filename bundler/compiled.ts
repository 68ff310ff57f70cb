import type { EncodedSourceMap } from '@jridgewell/trace-mapping';
import type { CompileProblem, Descriptor } from '../runtime/modules/wire.ts';
import type { Place } from './compile-error.ts';

export type Mode = 'development' | 'production';

/** What may follow a `?` in a specifier. `sheet` stands for an import `with { type: 'css' }`. */
export type Variant = 'url' | 'raw' | 'sheet' | 'worker' | 'worker&url';

/** A file, and the way in which it is imported. */
export interface Target {
  id: string;
  /** Null for a module that a package's `browser` field switches off. */
  file: string | null;
  variant?: Variant;
  /** A script tag with type="module" names it. */
  isEntry?: boolean;
  /** What to say if the specifier names the file only on a disk that ignores case. */
  misspelling?: string;
  /** Its package says that running it does nothing but provide its exports. */
  isPure?: boolean;
  /** It stands for a part of this barrel, and has this text in place of the file's. */
  slice?: { of: Target; source: string };
}

export interface Request {
  specifier: string;
  kind: 'imports' | 'requires' | 'dynamicImports';
  /** What it means if it cannot be resolved. Short of an error, it fails when it runs. */
  ifMissing: 'error' | 'warning' | 'ignore';
  /** It is written as an address, so `a/b.png` is first a file beside the importer, and then a package's. */
  isAddress?: boolean;
  /** The names that a static import takes. */
  names?: string[];
  /** All that a static import can read, with the `b` of a namespace's `a.b`. Undefined if that may be anything. */
  reads?: string[];
  /** It is written as `import './x'`, for its effect. */
  isBare?: boolean;
  /** Where it is written, for `Compiled.locate`. */
  offset: number;
}

/** A name in another module. Without `imported`, it is that module's whole namespace. */
export type Imported = [specifier: string, imported?: string];

export interface Exports {
  /** For each name: the local binding behind it, or what it passes on. */
  origins: [name: string, origin: string | Imported][];
  /** The specifiers of its `export *`. */
  stars: string[];
}

export interface Warning {
  message: string;
  offset: number;
  /** It does not hold if public/ has a file at this URL path. */
  unlessPublic?: string;
}

/** What the app publishes by importing it. `path` is its URL path below the app's base, which names its content. */
export type Asset = { path: string; file: string } | { path: string; generate(): Promise<string> };

/** What one file compiles to. It does not depend on what its imports resolve to. */
export interface Compiled {
  /** An expression whose value is the module's factory. */
  code: string;
  format: Descriptor['format'];
  requests: Request[];
  /** Of an ES module. */
  exports?: Exports;
  assets: Asset[];
  warnings?: CompileProblem[];
  /** The places in the source of its requests' offsets. */
  locate?(offsets: number[]): Promise<Place[]>;
  /** Made on demand, since most maps are never looked at. */
  sourceMap?(): Promise<EncodedSourceMap>;
  /** For CSS: its text, for an app served under `base`. */
  stylesheet?(base: string): string;
  /** For a script that a worker runs: what it passes to `importScripts`, and its text if it needs no loader. */
  inWorker?: { importedScripts: string[]; standalone?: string };
}

export function commonJsFactory(context: string, body: string): string {
  return `function (${context}, module, exports, require) {\n${body}\n}`;
}

/** A module that exports one value. */
export function valueModule(expression: string, assets: Asset[] = []): Compiled {
  const code = commonJsFactory('context', `module.exports = ${expression};`);
  return { code, format: 'commonjs', requests: [], assets };
}

/** The code that gives an asset's URL. */
export function urlExpression({ path }: Asset): string {
  return `context.url(${JSON.stringify(path)})`;
}
