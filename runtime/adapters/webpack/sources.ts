import { download } from '../../agent/page/download.ts';
import { natives } from '../../agent/page/natives.ts';
import type { StackReading } from '../../agent/stacks/stack-reading.ts';
import { idOfPath } from '../bundlers/path-id.ts';
import { readableId } from './module-ids.ts';
import type { WebpackHandle } from './protocol.ts';
import type { Factory } from './webpack-runtime.ts';

/** The address under which `eval-source-map` and its kin run a module. */
const EVALUATED = 'webpack-internal:///';
const INLINE_MAP = /sourceMappingURL=data:application\/json;[^,]*base64,([\w+/=]+)(?!.*sourceMappingURL=)/s;
const SOURCE_URL = /\/\/# sourceURL=(webpack:\/\/[^\s\\]+)/g;
const RUNTIME_SOURCE = /^\/webpack\/(bootstrap$|runtime\/)/;
const KEPT_VERSIONS = 10;

/** They look after what they put into the page: styles, overlays, the refresh runtime. */
const TOOLS =
  /\/node_modules\/(style-loader|mini-css-extract-plugin|@pmmmwh|@rspack|webpack(-dev-server)?)\//;

/** Finds the user's source behind each kind of `devtool`. */
export class Sources implements StackReading {
  /** The code that each evaluated module has had, newest last. All of it ran under one address. */
  private readonly versions = new Map<string, { since: number; factory: Factory }[]>();
  private readonly bundles = new Set<string>();
  private readonly keptMaps = new Map<string, Promise<string | undefined>>();

  constructor(private readonly handle: Pick<WebpackHandle, 'devtool' | 'namespace'>) {}

  noteRun(name: string, factory: Factory): void {
    if (!/^eval.*source-map/.test(this.handle.devtool)) return;
    const versions = this.versions.get(name) ?? [];
    if (versions.at(-1)?.factory === factory) return;
    this.versions.set(name, [...versions.slice(1 - KEPT_VERSIONS), { since: natives.now(), factory }]);
  }

  /** The next build replaces a bundle's map on the server, while the page goes on running the old bundle. */
  async keepMapOf(script: string): Promise<void> {
    this.bundles.add(script);
    if (!/^(?!eval|inline).*source-map/.test(this.handle.devtool)) return;
    if (!this.keptMaps.has(script)) {
      const map = download(script.replace(/\?|$/, '.map$&')).then(
        ({ text }) => text,
        () => undefined,
      );
      this.keptMaps.set(script, map);
    }
    await this.keptMaps.get(script);
  }

  /** The address of a module in the Sources panel. */
  addressOf(name: string, factory: Factory): string | null {
    const address = this.writtenAddressOf(name, factory);
    return address ? withoutDots(address) : null;
  }

  /** Where each module is evaluated, all that runs from the bundle itself is the runtime. */
  isRuntimeScript(url: string): boolean {
    return this.handle.devtool.startsWith('eval') && this.bundles.has(url);
  }

  scriptAt(url: string, time: number): string {
    if (url.startsWith('webpack://')) return withoutDots(url);
    const version = this.versionsAt(url).findLast(({ since }) => since <= time);
    return version ? `${url}#${version.since}` : url;
  }

  sourceMapOf(url: string): Promise<string | undefined> | string | undefined {
    const [script = '', since] = url.split(/#(?=[\d.]+$)/);
    const version = this.versionsAt(script).find((each) => String(each.since) === since);
    return version ? inlineMapOf(version.factory) : this.keptMaps.get(url);
  }

  moduleIdOf(sourceUrl: string): string | undefined {
    if (sourceUrl.startsWith(EVALUATED)) return readableId(decodeURI(sourceUrl.slice(EVALUATED.length)));
    if (!sourceUrl.startsWith('webpack://')) return undefined;
    const segments = sourceUrl.replace(/\?\w*$/, '').split('/');
    const id = idOfPath(decodeURI(segments.slice(2 + this.handle.namespace.split('/').length).join('/')));
    // It is no file of the app's, and so never the best place to show.
    return RUNTIME_SOURCE.test(id) ? `/node_modules/(runtime)${id}` : id;
  }

  isFramework(id: string): boolean {
    return TOOLS.test(id);
  }

  private writtenAddressOf(name: string, factory: Factory): string | undefined {
    const { devtool, namespace } = this.handle;
    if (devtool === 'eval') return [...String(factory).matchAll(SOURCE_URL)].at(-1)?.[1];
    if (devtool.startsWith('eval')) return JSON.parse(inlineMapOf(factory) ?? '{}').sources?.[0];
    return devtool && `webpack://${namespace}/${name.slice(name.lastIndexOf('!') + 1)}`;
  }

  private versionsAt(url: string): { since: number; factory: Factory }[] {
    return (url.startsWith(EVALUATED) && this.versions.get(decodeURI(url.slice(EVALUATED.length)))) || [];
  }
}

/** DevTools knows an address only in this form. */
function withoutDots(url: string): string {
  return url.replace(/\/(\.\.?\/)+/, '/');
}

function inlineMapOf(factory: Factory): string | undefined {
  const encoded = INLINE_MAP.exec(String(factory))?.[1];
  return encoded && new TextDecoder().decode(Uint8Array.from(atob(encoded), (byte) => byte.charCodeAt(0)));
}
