import { parseStack } from 'error-stack-parser-es/lite';
import { lru } from 'tiny-lru';
import { download } from '../../agent/page/download.ts';
import { afterCall } from '../../agent/page/intercept.ts';
import { captureStack } from '../../agent/stacks/capture-stack.ts';
import { mapNamedBy } from '../../agent/stacks/fetch-source-map.ts';
import type { StackReading } from '../../agent/stacks/stack-reading.ts';
import type { RolldownParts } from './parts.ts';

const PATCH = /\/__rolldown_hmr_patch\.js\?/;
const RUNTIME_SCRIPT = /\/(bundledDevClient|@rolldown\/experimental-runtime)\.mjs(\?|$)/;
const KEPT_PATCH_MAPS = 200;

/** The code that the page has run, and its source maps: a bundle at the start, and then a patch for each update. */
export class Scripts implements StackReading {
  private readonly bundles = new Map<string, { map?: Promise<string | null>; read?: Promise<void> }>();
  private readonly bundled = new Map<string, string>();
  private readonly patchMaps = lru<Promise<string | null>>(KEPT_PATCH_MAPS);
  private readonly patchGenerations = new Map<string, number>();
  /** The patch that brought a module's newest code. */
  private readonly patchOf = new Map<string, string>();

  constructor(private readonly parts: RolldownParts) {
    const { runtime } = parts;
    afterCall(runtime, 'registerGraph', (_, [, generation]) => {
      const file = generation === undefined && parseStack(captureStack()).at(-1)?.file;
      if (file) this.bundles.set(file, {});
    });
    afterCall(runtime, 'registerFactory', (_, [key, , generation, payload]) => {
      if (payload) this.patchOf.set(key, new URL(payload.url, parts.root).href);
      if (payload) this.patchGenerations.set(payload.url, generation);
    });
    afterCall(runtime, 'importPatch', (_, [url], imported: Promise<unknown>) => {
      const map = imported.then(() => this.fetchPatchMap(url)).catch(() => null);
      this.patchMaps.set(new URL(url, parts.root).href, map);
    });
  }

  scriptsOf(key: string): string[] {
    return [this.patchOf.get(key) ?? [...this.bundles.keys()]].flat();
  }

  isRuntimeScript(url: string): boolean {
    return RUNTIME_SCRIPT.test(url);
  }

  sourceMapOf(url: string): Promise<string | null> | null | undefined {
    return PATCH.test(url) ? (this.patchMaps.get(url) ?? null) : this.bundles.get(url)?.map;
  }

  moduleIdOf(sourceUrl: string): string | undefined {
    return this.parts.ids.idOfSource(sourceUrl);
  }

  /** Vite's client looks after the styles that it puts into the page. */
  isFramework(id: string): boolean {
    return id === '/@react-refresh' || id.includes('/vite/dist/client/');
  }

  /** After a save, the next page that any tab loads has the server replace its bundle and the maps. */
  keepBundleMaps(): void {
    for (const [url, bundle] of this.bundles)
      bundle.map ??= download(url)
        .then(({ text }) => mapNamedIn(text, url))
        .catch(() => null);
  }

  /** Cuts the bundles into their modules' code. Resolves to the keys of those that were not known. */
  async readBundles(): Promise<string[]> {
    const known = this.bundled.size;
    for (const [url, bundle] of this.bundles) await (bundle.read ??= this.readBundle(url).catch(() => {}));
    return [...this.bundled.keys()].slice(known);
  }

  /** Known only once the bundles have been read. */
  bundledCodeOf(key: string): string | undefined {
    return this.bundled.get(key);
  }

  private async readBundle(url: string): Promise<void> {
    const { text } = await download(url);
    const heads = [...text.matchAll(/^\/\/(?:#region)? (.+)\n/gm)].filter(([, key = '']) =>
      [key, `\\${key}`].some((each) => this.parts.runtime.staticImports.has(each)),
    );
    for (const [index, { 0: head, 1: key = '', index: start }] of heads.entries())
      this.bundled.set(key, text.slice(start + head.length, heads[index + 1]?.index).trimEnd());
  }

  /**
   * Only a patch's text names its map, and nothing caches that. The server writes the same patch again until the next
   * save, unless the request had a token, which works once.
   */
  private async fetchPatchMap(path: string): Promise<string | null> {
    const generation = this.patchGenerations.get(path);
    this.patchGenerations.delete(path);
    const url = new URL(path, this.parts.root);
    if (generation === undefined || url.searchParams.has('t')) return null;
    const { text } = await download(url.href);
    return text.includes(`.beginPayload(${generation},`) ? mapNamedIn(text, url.href) : null;
  }
}

async function mapNamedIn(text: string, url: string): Promise<string | null> {
  return (await mapNamedBy({ text, url }, { cache: 'no-cache' }))?.text ?? null;
}
