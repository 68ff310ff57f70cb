import type { Descriptor, Link } from '../wire.ts';

export const EXTENSIONS = ['.js', '.ts', '.tsx', '.jsx', '.mjs', '.mts', '.cjs', '.cts', '.json'];

/** In the id of a module that passes on only some of a barrel's exports. */
export const SLICE_QUERY = '?only=';

export function linksOf({ imports = [], requires = [], dynamicImports = [] }: Descriptor): Link[] {
  return [...imports, ...requires, ...dynamicImports];
}

/** The modules that `roots` need before they can run, themselves included. The search ends where `describe` has no answer. */
export function eagerIds(roots: string[], describe: (id: string) => Descriptor | undefined): Set<string> {
  const ids = new Set(roots);
  for (const id of ids) {
    const { imports = [], requires = [] } = describe(id) ?? {};
    for (const [, dependency] of [...imports, ...requires]) ids.add(dependency);
  }
  return ids;
}

/** Never a slice, whose missing exports would be undefined without a word. */
export function linkedId(descriptor: Descriptor, specifier: string): string | undefined {
  return linksOf(descriptor).find(([written, id]) => written === specifier && !id.includes(SLICE_QUERY))?.[1];
}

/** Such a specifier is the browser's business, not the app's graph. */
export function isUrl(specifier: string): boolean {
  return /^(https?:|data:|blob:|\/\/)/i.test(specifier);
}

/** Resolves a specifier at run time, among the modules that some literal import names. */
export function resolve(specifier: string, from: Descriptor, known: ReadonlyMap<string, Descriptor>): string {
  const path = /^\.{0,2}(\/|$)/.test(specifier) ? joinPath(from.id, specifier) : undefined;
  const id = linkedId(from, specifier) ?? (path ? findFile(path, known) : findPackage(specifier, known));
  if (id === undefined) throw notFound(path ?? specifier);
  return id;
}

export function notFound(id: string): Error {
  return Object.assign(new Error(`Cannot find module '${id}'`), { code: 'MODULE_NOT_FOUND' });
}

/** Unlike a URL, an id may climb out of the root: `/../shared/x.js`. */
function joinPath(fromId: string, specifier: string): string {
  const segments = specifier.startsWith('/') ? [] : fromId.split('/').slice(1, -1);
  for (const segment of specifier.split('/')) {
    if (segment === '..' && (segments.at(-1) ?? '..') !== '..') segments.pop();
    else if (segment !== '.' && segment !== '') segments.push(segment);
  }
  return `/${segments.join('/')}`;
}

function findFile(path: string, known: ReadonlyMap<string, Descriptor>): string | undefined {
  // TypeScript has `./x.js` name `x.ts`.
  const stems = [path, `${path}/index`, path.replace(/\.[cm]?jsx?$/, '')];
  const candidates = [path, ...stems.flatMap((stem) => EXTENSIONS.map((extension) => stem + extension))];
  return candidates.find((id) => known.has(id));
}

function findPackage(specifier: string, known: ReadonlyMap<string, Descriptor>): string | undefined {
  for (const descriptor of known.values()) {
    const id = linkedId(descriptor, specifier);
    if (id !== undefined) return id;
  }
  return findFile(`/node_modules/${specifier}`, known);
}
