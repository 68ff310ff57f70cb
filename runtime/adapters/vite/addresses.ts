import type { ServerModule } from './protocol.ts';

export type ModuleName = Pick<ServerModule, 'id' | 'url' | 'kind'>;

const VITES_OWN_PARAMETERS = /^(t=\d+|v=\w+|import=?|direct=?|used=?)$/;
const PREBUNDLED = /\/deps\/([^/]+)\.js\?(.*&)?v=\w+/;
const VIRTUAL = /^\/(@(?!fs\/)|__[^/]*$)/;

/** Vite serves any other kind of file as a module only to a request that says `?import`. */
const SERVED_AS_MODULE =
  /(\/[^./]*|\.([jt]sx?|m[jt]s|vue|svelte|astro|marko|mdx|imba|css|less|s[ac]ss|styl|stylus|pcss|postcss|sss))$/;

/** Translates between a module's address in the browser, what Vite calls it in updates, and our id. */
export class Addresses {
  constructor(private readonly root: URL) {}

  /** Undefined for an address that is not below the app's root. */
  nameOf(address: string): ModuleName | undefined {
    if (!address.startsWith(this.root.href)) return undefined;
    const [path = '', query = ''] = address.slice(this.root.href.length - 1).split(/\?|#/);
    const parameters = query.split('&').filter((each) => each && !VITES_OWN_PARAMETERS.test(each));
    const url = decode(path) + (parameters.length > 0 ? `?${decode(parameters.join('&'))}` : '');
    const dependency = PREBUNDLED.exec(address)?.[1];
    if (dependency !== undefined) return { id: `/node_modules/${specifierOf(dependency)}`, url, kind: 'npm' };
    const id = url.replace('/@id/__x00__', '/@id/').replace(/^\/@fs\/.*?\/(?=node_modules\/)/, '/');
    return { id, url, kind: VIRTUAL.test(id) ? 'virtual' : id.includes('/node_modules/') ? 'npm' : 'app' };
  }

  /** The address of what Vite calls `url`. With a timestamp, it is the one that an update imports. */
  of(url: string, timestamp?: number): string {
    const wrapped = url.startsWith('/') ? url.slice(1) : `@id/${url.replace('\0', '__x00__')}`;
    const [path, query] = wrapped.replace(/[?&]direct\b/, '').split('?');
    const stamp = timestamp === undefined ? [] : [needsImportQuery(url) ? 'import' : '', `t=${timestamp}`];
    const parameters = [...stamp, query].filter(Boolean).join('&');
    return new URL(`./${path}${parameters && `?${parameters}`}`, this.root).href;
  }
}

export function needsImportQuery(url: string): boolean {
  return !SERVED_AS_MODULE.test(url.replace(/\?.*/, ''));
}

export function isPrebundled(address: string): boolean {
  return PREBUNDLED.test(address);
}

/** Zero for an address that no update has made. */
export function timestampIn(address: string): number {
  return Number(/[?&]t=(\d+)/.exec(address)?.[1] ?? 0);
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
