import type { ServerModule } from './protocol.ts';

export type ModuleName = Pick<ServerModule, 'id' | 'url' | 'kind'>;

const VITES_OWN_PARAMETERS = /^(t=\d+|v=\w+|import=?|direct=?|used=?)$/;
const PREBUNDLED = /\/deps\/([^/]+)\.js\?(.*&)?v=\w+/;
/** Frameworks import some of their files by the whole path on disk. */
const BEFORE_KNOWN_FOLDER = /^\/.*?\/(?=node_modules\/)|^\/@fs\/.*\/(?=\.(nuxt|svelte-kit)\/)/;
/** The last is Storybook's, which has no mark of a virtual module. */
const VIRTUAL = /^\/(@(?!fs\/)|__[^/]*$|vite-inject-[^/]*$)/;

/** Vite serves any other kind of file as a module only to a request that says `?import`. */
const SERVED_AS_MODULE =
  /(\/[^./]*|\.([jt]sx?|m[jt]s|vue|svelte|astro|marko|mdx|imba|css|less|s[ac]ss|styl|stylus|pcss|postcss|sss))$/;

/** Translates between a module's address in the browser, what Vite calls it in updates, and our id. */
export class Addresses {
  constructor(
    private readonly root: URL,
    /** Where the root is on the server's disk, once that is known. */
    public rootOnDisk?: string,
  ) {}

  /** Undefined for an address that is not below the app's root. */
  nameOf(address: string): ModuleName | undefined {
    if (!address.startsWith(this.root.href)) return undefined;
    const [path = '', query = ''] = address.slice(this.root.href.length - 1).split(/\?|#/);
    const parameters = ownParametersIn(query);
    const url = decode(path) + (parameters && `?${decode(parameters)}`);
    const dependency = PREBUNDLED.exec(address)?.[1];
    if (dependency !== undefined) return { id: `/node_modules/${specifierOf(dependency)}`, url, kind: 'npm' };
    if (VIRTUAL.test(url)) return { id: virtualId(url), url, kind: 'virtual' };
    const id = url.replace(BEFORE_KNOWN_FOLDER, '/');
    return { id, url, kind: id.includes('/node_modules/') ? 'npm' : 'app' };
  }

  /** The ids that a path can mean which starts above the root: at the project's folder, or at the top of the disk. */
  idsOfPath(path: string): string[] {
    const folders = this.rootOnDisk?.split('/').filter(Boolean) ?? [];
    const absolute = `/${path.replaceAll('\\', '/').replace(/^\//, '')}`;
    return folders
      .map((_, index) => `/${folders.slice(index).join('/')}`)
      .filter((start) => absolute.startsWith(`${start}/`))
      .map((start) => absolute.slice(start.length));
  }

  /** The address of what Vite calls `url`. With a timestamp, it is the one that an update imports. */
  of(url: string, timestamp?: number): string {
    const wrapped = url.startsWith('/') ? url.slice(1) : `@id/${url.replace('\0', '__x00__')}`;
    const [path, query = ''] = wrapped.split('?');
    const stamp = timestamp === undefined ? [] : [needsImportQuery(url) ? 'import' : '', `t=${timestamp}`];
    const parameters = [...stamp, ...query.split('&')].filter((each) => each && each !== 'direct').join('&');
    return new URL(`./${path}${parameters && `?${parameters}`}`, this.root).href;
  }
}

/** Of a module that a plugin has made up, by what Vite calls it. */
export function virtualId(url: string): string {
  const id = url.startsWith('/') ? url : `/@id/${url}`;
  return id
    .replace(/^\/@id\/(__x00__|\0)?\/?/, '/@id/')
    .replaceAll('%23', '#')
    .replaceAll('%2F', '/');
}

export function needsImportQuery(url: string): boolean {
  return !SERVED_AS_MODULE.test(url.replace(/\?.*/, ''));
}

/** The same for each instance of a module. */
export function withoutStamps(address: string): string {
  const { origin, pathname, search } = new URL(address);
  return `${origin}${pathname}?${ownParametersIn(search.slice(1))}`;
}

export function isPrebundled(address: string): boolean {
  return PREBUNDLED.test(address);
}

/** Zero for an address that no update has made. */
export function timestampIn(address: string): number {
  return Number(/[?&]t=(\d+)/.exec(address)?.[1] ?? 0);
}

/** Those that make a module of their own. */
export function ownParametersIn(query: string): string {
  return query
    .split('&')
    .filter((each) => each && !VITES_OWN_PARAMETERS.test(each))
    .join('&');
}

/** Vite names a bundled dependency's file for what was imported: `lodash-es_noop__js`. */
function specifierOf(flattened: string): string {
  const innermost = flattened.split(/_n_|_{3,}/).at(-1) ?? flattened;
  return decode(innermost).replaceAll('__', '.').replaceAll('_', '/');
}

function decode(text: string): string {
  try {
    return decodeURI(text);
  } catch {
    return text;
  }
}
