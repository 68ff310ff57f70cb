import { extname } from 'node:path';
import { lookup } from 'mrmime';
import { npmPackageOf } from '../../common/npm-package.ts';
import { CompileError } from '../compile-error.ts';
import { type Asset, commonJsFactory, type Compiled, type Target } from '../compiled.ts';
import type { FileAccess } from '../files/file-access.ts';
import { compileScript } from '../script/compile-script.ts';
import { jsonExpression } from '../script/json-expression.ts';
import { minify } from '../script/minify.ts';
import { compileStyle } from '../style/compile-style.ts';
import type { CompileThread } from './compile-thread.ts';

export interface CompileOptions extends FileAccess {
  thread?: CompileThread;
}

const SCRIPT = /^(\.[cm]?[jt]s|\.[jt]sx|)$/;
const MEDIA_TYPE = /^(image|font|audio|video|model)\//;
const OTHER_ASSETS = new Set([
  '.ico',
  '.eot',
  '.pdf',
  '.txt',
  '.csv',
  '.vtt',
  '.wasm',
  '.webmanifest',
  '.zip',
]);

/** Compiles one file, of any kind that an app can import. */
export async function compileTarget(target: Target, options: CompileOptions): Promise<Compiled> {
  const compiled = await compileByKind(target, options);
  return options.mode === 'production' ? minify(compiled) : compiled;
}

async function compileByKind(target: Target, options: CompileOptions): Promise<Compiled> {
  const { id, file, variant } = target;
  const { mode, resolver, reader } = options;
  if (file === null) return valueModule('{}');
  if (variant === 'raw') return valueModule(JSON.stringify(await reader.text(file)));
  if (variant === 'url') return assetModule(await reader.asset(file));

  const extension = extname(file).toLowerCase();
  if (extension === '.css') return compileStyle(file, target, options);
  if (extension === '.json') return valueModule(jsonExpression(await reader.source(file)));
  if (SCRIPT.test(extension)) {
    const readCompilerOptions = (): ReturnType<typeof resolver.compilerOptionsFor> =>
      resolver.compilerOptionsFor(file);
    const inPackage = npmPackageOf(id) !== null;
    const source = await reader.source(file);
    const script = { id, extension, mode, inPackage, readCompilerOptions };
    const elsewhere = options.thread?.offer(source, script);
    return compileScript(source, script, elsewhere && (await elsewhere));
  }
  if (OTHER_ASSETS.has(extension) || MEDIA_TYPE.test(lookup(extension) ?? '')) {
    return assetModule(await reader.asset(file));
  }
  throw new CompileError(
    `Hotscope does not compile ${extension} files. Import it with ?url for its address, or ?raw for its text.`,
  );
}

function valueModule(expression: string, assets: Asset[] = []): Compiled {
  const code = commonJsFactory('context', `module.exports = ${expression};`);
  return { code, format: 'commonjs', requests: [], assets };
}

function assetModule(asset: Asset): Compiled {
  return valueModule(`context.url(${JSON.stringify(asset.path)})`, [asset]);
}
