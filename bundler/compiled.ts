import type { EncodedSourceMap } from '@jridgewell/trace-mapping';
import type { Descriptor } from '../runtime/modules/wire.ts';
import type { Place } from './compile-error.ts';

export type Mode = 'development' | 'production';

/** A file, and the way in which it is imported. */
export interface Target {
  id: string;
  /** Null for a module that a package's `browser` field switches off. */
  file: string | null;
  /** `sheet` is an import `with { type: 'css' }`. */
  variant?: 'url' | 'raw' | 'sheet';
}

export interface Request {
  specifier: string;
  kind: 'imports' | 'requires' | 'dynamicImports';
  /** If it cannot be resolved, it fails at run time and not now. */
  optional: boolean;
  /** The names that a static import takes. */
  names?: string[];
  locate(): Place;
}

/** A file that the app publishes by importing it. */
export interface Asset {
  /** Its URL path below the app's base, which names its content. */
  path: string;
  file: string;
}

/** What one file compiles to. It does not depend on what its imports resolve to. */
export interface Compiled {
  /** An expression whose value is the module's factory. */
  code: string;
  format: Descriptor['format'];
  requests: Request[];
  /** Of an ES module: its own names, and the specifiers of its `export *`. */
  exports?: { names: string[]; stars: string[] };
  assets: Asset[];
  /** Made on demand, since most maps are never looked at. */
  sourceMap?(): EncodedSourceMap;
  /** For CSS: its text, for an app served under `base`. */
  stylesheet?(base: string): string;
}

export function commonJsFactory(context: string, body: string): string {
  return `function (${context}, module, exports, require) {\n${body}\n}`;
}
