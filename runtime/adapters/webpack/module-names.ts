import { npmPackageOf } from '../../../common/npm-package.ts';
import { nameOfNextEntry } from '../../libraries/next.ts';
import { idOfPath } from '../bundlers/path-id.ts';
import type { RawId } from './webpack-runtime.ts';

// webpack names a module `(layer)/loader!loader!./file?query`, and has other forms for those that it makes up.

const PLAIN_PATH = /^\.\/[^!?| \\]+$/;
const LAYER = /^\(([^)]*)\)\//;
const LAZY_PROXY = /[!|]lazy-compilation-proxy.*$/s;
const CONTEXT = /^(?!.*\.\w+$)(\..*?) (?:sync|lazy|eager|weak|lazy-once|async-weak)(?: |$)/;
const FEDERATION = /^(?:webpack|rspack)\/(container|sharing)\/(.*)/s;

export interface ModuleName {
  /** The id of the file that it is built from. For a module without a file, a path that says what it is. */
  file: string;
  /** With its question mark. */
  query: string;
  /** What tells it from other modules of its file: its first loader, or else its layer. */
  variant?: string;
  /** The file and the query as webpack writes them. */
  resource: string;
  hasLoaders: boolean;
  /** For a module that the user has not written: the group that it is listed under. */
  generatedAs?: string;
}

export function parseName(raw: RawId): ModuleName {
  const written = String(raw);
  // Nearly all are such, and an app waits for this as each of its modules starts.
  if (PLAIN_PATH.test(written))
    return { file: written.slice(1), query: '', variant: undefined, resource: written, hasLoaders: false };
  return parseRequest(written.replace(LAYER, ''), LAYER.exec(written)?.[1]);
}

function parseRequest(name: string, layer: string | undefined): ModuleName {
  const generated = (file: string, generatedAs: string): ModuleName => ({
    file,
    query: '',
    variant: layer,
    resource: name,
    hasLoaders: false,
    generatedAs,
  });
  if (LAZY_PROXY.test(name))
    return generated(`${readableId(name.replace(LAZY_PROXY, ''))} (lazy proxy)`, 'lazy compilation');
  // Its name is its code, which may hold a token.
  if (/(^|!)data:/.test(name)) return generated('/(virtual)/data', 'virtual modules');
  const [, folder] = CONTEXT.exec(name) ?? [];
  if (folder !== undefined) return generated(`${idOfPath(folder)} (context)`, 'generated modules');
  const [, part, rest] = FEDERATION.exec(name) ?? [];
  if (part !== undefined) return generated(`/(${part})/${rest}`, 'Module Federation');

  const loaders = name.split('!');
  const resource = (loaders.pop() ?? '').replace(LAYER, '');
  const loader = loaders.findLast((_, index) => index === 0 || loaders[index - 1] === '=');
  const [, path = '', query = ''] = /^([^?]*)(.*)/s.exec(resource) ?? [];
  const entry = path === '' && loader && nameOfNextEntry(loader);
  if (entry) return generated(entry, 'generated modules');
  // What an alias of `false` stands for.
  if (/^\?[\da-f]{4}$/.test(name))
    return generated(`/(virtual)/ignored module ${name.slice(1)}`, 'virtual modules');
  if (path === '')
    return generated(`/(virtual)/${loader ? nameOfLoader(loader) : query.slice(1)}`, 'virtual modules');
  if (/^virtual:/.test(path)) return generated(`/(virtual)/${resource}`, 'virtual modules');
  if (!/^(\.|\d+$)/.test(path)) return generated(`/(external)/${resource}`, 'externals');
  return {
    file: idOfPath(path),
    // A dev server passes its settings in the query of its client.
    query: path.includes('node_modules/') && !loader && !path.endsWith('.vue') ? '' : query,
    variant: loader ? nameOfLoader(loader) : layer,
    resource,
    hasLoaders: loader !== undefined,
  };
}

/** The id for one of webpack's names, unless another module of its file has that. */
export function readableId(raw: RawId): string {
  const { file, query } = parseName(raw);
  return file + query;
}

export function isLazyProxy(raw: RawId): boolean {
  return LAZY_PROXY.test(String(raw));
}

function nameOfLoader(request: string): string {
  const path = request.replace(/\?.*/s, '');
  const file = path.slice(path.lastIndexOf('/') + 1).replace(/\.[cm]?js$/, '');
  return /-loader$/.test(file) ? file : (npmPackageOf(idOfPath(path)) ?? file);
}
