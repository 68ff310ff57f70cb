import { extname } from 'node:path';
import remapping from '@jridgewell/remapping';
import type { EncodedSourceMap } from '@jridgewell/trace-mapping';
import { lookup } from 'mrmime';
import { npmPackageOf } from '../../common/npm-package.ts';
import { CompileError } from '../compile-error.ts';
import { type Asset, type Compiled, type Target, urlExpression, valueModule } from '../compiled.ts';
import { inCompiler } from '../compiler/compiler-pool.ts';
import { compileScript } from '../script/compile-script.ts';
import { jsonExpression } from '../script/json-expression.ts';
import { compileStyle } from '../style/compile-style.ts';
import { compileWasm } from './compile-wasm.ts';
import { compileWorker, type WorkerOptions, workerConstructor } from './compile-worker.ts';

const SCRIPT = /^(\.[cm]?[jt]s|\.[jt]sx|)$/;
const MEDIA_TYPE = /^(image|font|audio|video|model)\//;
const OTHER_ASSETS = new Set(['.ico', '.eot', '.pdf', '.txt', '.csv', '.vtt', '.webmanifest', '.zip']);

/** Compiles one file, of any kind that an app can import. */
export async function compileTarget(target: Target, options: WorkerOptions): Promise<Compiled> {
  const { id, file, variant } = target;
  const { mode, resolver, reader } = options;
  const inWorker = options.workers.length > 0;
  if (file === null) return valueModule('{}');
  if (variant === 'raw') return valueModule(JSON.stringify(await reader.text(file)));
  if (variant === 'url') return assetModule(await reader.asset(file));
  if (variant === 'worker') return workerConstructor(file);
  if (variant === 'worker&url') return compileWorker(file, options);

  if (target.slice)
    return compileScript({ id, source: target.slice.source, extension: '.mjs', mode, inPackage: true });

  const extension = extname(file).toLowerCase();
  if (SCRIPT.test(extension)) {
    const source = await reader.source(file);
    const inPackage = npmPackageOf(id) !== null;
    const compilerOptions =
      inPackage && extension.endsWith('js') ? undefined : resolver.compilerOptionsFor(file);
    return compileScript(
      { id, source, extension, mode, inPackage, inWorker, isEntry: target.isEntry, compilerOptions },
      (path) => resolver.publicFile(path) !== undefined,
    );
  }
  if (extension === '.css' && inWorker)
    throw new CompileError(
      `The worker ${resolver.idOf(options.workers.at(-1) ?? '')} imports this stylesheet, and a worker has no document to apply it to.`,
    );
  if (extension === '.css') return compileStyle(file, target, options);
  if (extension === '.json') return valueModule(jsonExpression(await reader.source(file)));
  if (extension === '.wasm') return compileWasm(file, reader);
  if (OTHER_ASSETS.has(extension) || MEDIA_TYPE.test(lookup(extension) ?? '')) {
    return assetModule(await reader.asset(file));
  }
  throw new CompileError(
    `Hotscope does not compile ${extension} files. Import it with ?url for its address, or ?raw for its text.`,
  );
}

function assetModule(asset: Asset): Compiled {
  return valueModule(urlExpression(asset), [asset]);
}

export async function minified(compiled: Compiled): Promise<Compiled> {
  const { code, map } = await inCompiler('minify', compiled.code);
  const { sourceMap } = compiled;
  const throughBoth = (own: EncodedSourceMap): EncodedSourceMap =>
    ({ ...remapping([map, { ...own, mappings: `;${own.mappings}` }], () => null) }) as EncodedSourceMap;
  return { ...compiled, code, sourceMap: sourceMap && (() => sourceMap().then(throughBoth)) };
}
