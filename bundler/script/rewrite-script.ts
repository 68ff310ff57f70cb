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

// A compiler process keeps nothing, so maps and places are worked out from the source again. Few are ever asked for.

export interface Script {
  id: string;
  source: string;
  /** In lower case, with its dot. */
  extension: string;
  mode: Mode;
  inPackage: boolean;
  inWorker?: boolean;
  isEntry?: boolean;
  /** Undefined if no tsconfig.json covers the file. */
  compilerOptions?: TsconfigCompilerOptions;
}

type Position = Pick<Place, 'line' | 'column'>;

interface Rewritten extends RewrittenModule {
  scan: ProgramScan;
  transpiling: TranspileOptions | undefined;
}

export function rewriteScript(
  script: Script,
): Omit<RewrittenModule, 'text'> & Pick<Compiled, 'code' | 'inWorker'> {
  const rewritten = rewrite(script);
  const { text, format, requests, exports, warnings } = rewritten;
  // In development a hash also finds the source map, so two sources must never share one.
  const stamp =
    script.mode === 'development' ? `/*${contentHash(script.id + script.source).slice(0, 8)}*/` : '';
  const inWorker = script.inWorker ? describeForWorker(rewritten) : undefined;
  return { code: text.toString() + stamp, format, requests, exports, warnings, inWorker };
}

export function mapScript(script: Script): EncodedSourceMap {
  const { id, source, mode, inPackage } = script;
  const { text, transpiling } = rewrite(script);
  // Packages are large and seldom stepped through, so lines are enough unless a minifier follows.
  const own = text.generateMap({ hires: inPackage && mode === 'development' ? false : 'boundary' });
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
}

/** The offsets are those of its requests and warnings, which count in the transpiled code. */
export function placesInSource({ script, offsets }: { script: Script; offsets: number[] }): Position[] {
  const { text, transpiling } = rewrite(script);
  const toSource = tracer(script.source, transpiling);
  return offsets.map((offset) => toSource(placeAt(text.original, offset)));
}

function rewrite(
  script: Script,
  transpiling = /^\.[cm]?tsx?$|^\.jsx$/.test(script.extension) || needsRefresh(script)
    ? transpilingFor(script)
    : undefined,
): Rewritten {
  const { id, source, extension, mode, inPackage, isEntry } = script;
  const code = transpiling ? transpile(source, transpiling, false).code : source;
  const declaredFormat = /^\.m[jt]s$/.test(extension)
    ? 'es'
    : /^\.c[jt]s$/.test(extension)
      ? 'commonjs'
      : undefined;
  try {
    const parsed = parse(code, 'jsx');
    const scan = new ProgramScan(code, parsed.program, mode);
    if (scan.needsTranspiling && !transpiling) return rewrite(script, transpilingFor(script));
    const refresh = transpiling?.refresh ?? false;
    const factory = toFactory(code, parsed, scan, { id, mode, inPackage, isEntry, declaredFormat, refresh });
    return Object.assign(factory, { scan, transpiling });
  } catch (error) {
    if (!transpiling || !(error instanceof CompileError) || !error.place) throw error;
    throw new CompileError(error.message, { ...tracer(source, transpiling)(error.place), source });
  }
}

function describeForWorker({ text, scan, transpiling }: Rewritten): Compiled['inWorker'] {
  // TypeScript's `export {}` would fail in a classic worker.
  const needsLoader =
    scan.needsEnv ||
    scan.constants.length + scan.hotReads.length > 0 ||
    (scan.hasModuleSyntax && transpiling !== undefined);
  return { importedScripts: scan.importedScripts, standalone: needsLoader ? undefined : text.original };
}

function transpilingFor(script: Script): TranspileOptions {
  const { extension, mode, compilerOptions } = script;
  const lang = extension === '.tsx' ? 'tsx' : extension.endsWith('ts') ? 'ts' : 'jsx';
  const refresh = needsRefresh(script) || (isRefreshable(script) && lang !== 'ts');
  return { lang, mode, refresh, compilerOptions };
}

/** Components and hooks can be written without JSX. */
function needsRefresh(script: Script): boolean {
  return isRefreshable(script) && /['"]react['"]|\buse[A-Z]\w*[(<]/.test(script.source);
}

function isRefreshable({ mode, inPackage, inWorker }: Script): boolean {
  return mode === 'development' && !inPackage && !inWorker;
}

/** From a position in the transpiled code to one in the source. */
function tracer(source: string, transpiling: TranspileOptions | undefined): (at: Position) => Position {
  if (!transpiling) return ({ line, column }) => ({ line, column });
  const map = new TraceMap(transpile(source, transpiling, true).map ?? '');
  return ({ line, column }) => {
    const original = originalPositionFor(map, { line, column: column - 1 });
    // An import that the transpiler added, such as the JSX runtime, has no place of its own.
    return { line: original.line ?? 1, column: (original.column ?? 0) + 1 };
  };
}
