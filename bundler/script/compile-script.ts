import remapping from '@jridgewell/remapping';
import { type EncodedSourceMap, originalPositionFor, TraceMap } from '@jridgewell/trace-mapping';
import type { TsconfigCompilerOptions } from 'oxc-resolver';
import { contentHash } from '../../common/node/hash.ts';
import { CompileError, type Place, placeAt } from '../compile-error.ts';
import type { Compiled, Mode } from '../compiled.ts';
import { type RewrittenModule, toFactory } from './factory/to-factory.ts';
import { parse } from './parse.ts';
import { ProgramScan } from './program-scan.ts';
import { transpile, type TranspileOptions } from './transpile.ts';

export interface ScriptOptions {
  id: string;
  /** In lower case, with its dot. */
  extension: string;
  mode: Mode;
  inPackage: boolean;
  readCompilerOptions(): TsconfigCompilerOptions | undefined;
}

/** The costly part of compiling a script, in a form that can pass between threads. */
export type ScriptData = Omit<RewrittenModule, 'text'> & { code: string; transpiling?: TranspileOptions };

export function compileScriptToData(source: string, options: ScriptOptions): ScriptData {
  const { text, ...data } = rewrite(source, options);
  // In development a hash also finds the source map, so two sources must never share one.
  const stamp = options.mode === 'development' ? `/*${contentHash(options.id + source).slice(0, 8)}*/` : '';
  return { ...data, code: text.toString() + stamp };
}

/** Compiles JavaScript, TypeScript or JSX. */
export function compileScript(
  source: string,
  options: ScriptOptions,
  data = compileScriptToData(source, options),
): Compiled {
  const { code, format, exports, requests, transpiling } = data;
  return {
    code,
    format,
    exports,
    assets: [],
    requests: requests.map(({ offset, ...request }) => ({
      ...request,
      locate: locator(source, transpiling, offset),
    })),
    sourceMap: mapper(source, options, transpiling),
  };
}

function rewrite(
  source: string,
  options: ScriptOptions,
  transpiling = /^\.[cm]?tsx?$|^\.jsx$/.test(options.extension) || needsRefresh(source, options)
    ? transpilingFor(source, options)
    : undefined,
): RewrittenModule & { transpiling?: TranspileOptions } {
  const { extension, mode, inPackage } = options;
  const code = transpiling ? transpile(source, transpiling, false).code : source;
  const declaredFormat = /^\.m[jt]s$/.test(extension)
    ? 'es'
    : /^\.c[jt]s$/.test(extension)
      ? 'commonjs'
      : undefined;
  try {
    const parsed = parse(code, 'jsx');
    const scan = new ProgramScan(parsed.program, mode);
    if (scan.needsTranspiling && !transpiling)
      return rewrite(source, options, transpilingFor(source, options));
    const refresh = transpiling?.refresh ?? false;
    return { ...toFactory(code, parsed, scan, { mode, inPackage, declaredFormat, refresh }), transpiling };
  } catch (error) {
    if (!transpiling || !(error instanceof CompileError) || !error.place) throw error;
    throw new CompileError(error.message, originalPlace(source, transpiling, error.place));
  }
}

function transpilingFor(source: string, options: ScriptOptions): TranspileOptions {
  const { extension, mode } = options;
  const lang = extension === '.tsx' ? 'tsx' : extension.endsWith('ts') ? 'ts' : 'jsx';
  const refresh = needsRefresh(source, options) || (isRefreshable(options) && lang !== 'ts');
  return { lang, mode, refresh, compilerOptions: options.readCompilerOptions() };
}

/** Components and hooks can be written without JSX. */
function needsRefresh(source: string, options: ScriptOptions): boolean {
  return isRefreshable(options) && /['"]react['"]|\buse[A-Z]\w*[(<]/.test(source);
}

function isRefreshable({ mode, inPackage }: ScriptOptions): boolean {
  return mode === 'development' && !inPackage;
}

// These two work from the source again. Made here, their closures cannot keep a syntax tree alive.

function locator(source: string, transpiling: TranspileOptions | undefined, offset: number): () => Place {
  if (!transpiling) return () => placeAt(source, offset);
  return () =>
    originalPlace(source, transpiling, placeAt(transpile(source, transpiling, false).code, offset));
}

function mapper(
  source: string,
  options: ScriptOptions,
  transpiling: TranspileOptions | undefined,
): () => EncodedSourceMap {
  const { id, mode, inPackage } = options;
  return () => {
    // Packages are large and seldom stepped through, so lines are enough unless a minifier follows.
    const own = rewrite(source, options, transpiling).text.generateMap({
      hires: inPackage && mode === 'development' ? false : 'boundary',
    });
    const earlier = transpiling && transpile(source, transpiling, true).map;
    const { mappings, names } = earlier ? remapping([own.toString(), earlier], () => null) : own;
    return {
      version: 3,
      mappings: mappings as string,
      names,
      sources: [id],
      sourcesContent: [source],
      ignoreList: inPackage ? [0] : [],
    };
  };
}

function originalPlace(source: string, transpiling: TranspileOptions, { line, column }: Place): Place {
  const map = new TraceMap(transpile(source, transpiling, true).map ?? '');
  const original = originalPositionFor(map, { line, column: column - 1 });
  // An import that the transpiler added, such as the JSX runtime, has no place of its own.
  return { source, line: original.line ?? 1, column: (original.column ?? 0) + 1 };
}
