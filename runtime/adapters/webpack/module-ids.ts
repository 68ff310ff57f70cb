import { idOfPath } from '../bundlers/path-id.ts';
import { escapePattern } from '../shared/escape-pattern.ts';
import type { RawId, WebpackRequire } from './webpack-runtime.ts';

const SCRIPT = /\.([cm]?[jt]sx?|json)$/;
const PROXY_MARK = /[!|]lazy-compilation-proxy.*$/;

export const EXTERNALS = '/(external)/';
/** Ends the id of what stands in for a module that is compiled only when it is first imported. */
export const LAZY_PROXY = ' (lazy proxy)';

/**
 * The id for one of webpack's names, such as `./src/a.js` or `./node_modules/css-loader/dist/cjs.js!./src/a.css`.
 * `code` tells a module that only wraps another of the same file, as style-loader's do: the one that changes with
 * the file gets the plain id.
 */
export function readableId(raw: RawId, code: () => string = () => ''): string {
  const name = String(raw);
  if (PROXY_MARK.test(name)) return readableId(name.replace(PROXY_MARK, '')) + LAZY_PROXY;
  const resource = name.slice(name.lastIndexOf('!') + 1).replace(/^\([^)]*\)\//, '');
  if (/^\d+$/.test(resource)) return `/${resource}`;
  if (!resource.startsWith('.')) return EXTERNALS + resource;
  const isWrapper =
    !name.includes('!') && !SCRIPT.test(name) && new RegExp(`!${escapePattern(name)}\\\\?"`).test(code());
  // The dev server passes its settings in the query of its client.
  const path = resource.includes('node_modules/') ? resource.replace(/\?.*/, '') : resource;
  return idOfPath(path) + (isWrapper ? ' (wrapper)' : '');
}

/** Gives each of a runtime's modules an id of its own, for as long as the page lives. */
export class ModuleIds {
  private readonly ids = new Map<string, string>();
  private readonly names = new Map<string, string>();

  constructor(private readonly require: Pick<WebpackRequire, 'm'>) {}

  of(raw: RawId): string {
    const name = String(raw);
    const known = this.ids.get(name);
    if (known !== undefined) return known;
    const readable = readableId(name, () => String(this.require.m[name]));
    // One file can be several modules, by different loaders or layers.
    let id = readable;
    for (let copy = 2; this.names.has(id); copy++) id = `${readable} (${copy})`;
    this.ids.set(name, id);
    this.names.set(id, name);
    return id;
  }

  /** Webpack's name for a module whose code the page has. */
  nameOf(id: string): string | undefined {
    return this.names.get(id) ?? Object.keys(this.require.m).find((name) => this.of(name) === id);
  }
}
