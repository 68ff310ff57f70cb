import { download } from '../../agent/page/download.ts';
import { natives } from '../../agent/page/natives.ts';
import { isReadable } from '../../agent/page/resource-log.ts';
import { mapNamedBy } from '../../agent/stacks/fetch-source-map.ts';
import type { StackReading } from '../../agent/stacks/stack-reading.ts';
import { isPartOfNext } from '../../libraries/next.ts';
import type { ModuleIds } from './module-ids.ts';
import type { ModuleEntry } from './turbopack-runtime.ts';

const RUNTIME_CHUNK = /\/turbopack-[^/]*\.js(\?|$)/;
const SOURCE = /"(file:\/\/[^"]+)"/g;
const KEPT_VERSIONS = 10;

/** Finds the user's source behind Turbopack's chunks, and behind the code that its updates evaluate. */
export class Sources implements StackReading {
  /** The maps that each updated module has had, newest last. All of its versions ran under one address. */
  private readonly versions = new Map<string, { since: number; map: string | null }[]>();
  private readonly chunkMaps = new Map<string, Promise<string | null>>();
  /** The address of Turbopack's root in source maps, with a slash at its end. */
  private root?: string;

  constructor(
    private readonly ids: ModuleIds,
    private readonly names: () => Iterable<string>,
    private readonly onRootFound: () => void,
  ) {}

  /** A save replaces a chunk and its map on the server, while the page goes on running the old chunk. */
  keepMapOf(chunk: string): void {
    if (!this.chunkMaps.has(chunk))
      this.chunkMaps.set(
        chunk,
        this.fetchMap(chunk).catch(() => null),
      );
  }

  /** Resolves when the maps that were asked for are there. */
  async settle(): Promise<void> {
    await Promise.all(this.chunkMaps.values());
  }

  /** Call it as the module is about to run with this code. */
  noteVersion(name: string, { map }: ModuleEntry): void {
    const earlier = this.versions.get(name)?.slice(1 - KEPT_VERSIONS) ?? [];
    this.versions.set(name, [...earlier, { since: natives.now(), map: map ?? null }]);
  }

  scriptsOf(name: string): string[] {
    const evaluated = encodeURI(`turbopack:///?${new URLSearchParams({ id: name })}`);
    return this.versions.has(name) ? [this.scriptAt(evaluated, Infinity)] : [...this.chunkMaps.keys()];
  }

  /** The address of a file in the Sources panel. */
  addressOf(name: string): string | null {
    const path = this.ids.pathOf(name);
    return this.root && path ? this.root + path.split('/').map(encodeURIComponent).join('/') : null;
  }

  isRuntimeScript(url: string): boolean {
    return RUNTIME_CHUNK.test(url);
  }

  scriptAt(url: string, time: number): string {
    const version = this.versionsAt(url).findLast(({ since }) => since <= time);
    return version ? `${url}#${version.since}` : url;
  }

  sourceMapOf(url: string): Promise<string | null> | string | null | undefined {
    const [script = '', since] = url.split(/#(?=[\d.]+$)/);
    if (since === undefined) return this.chunkMaps.get(url);
    return this.versionsAt(script).find((each) => String(each.since) === since)?.map ?? null;
  }

  isBuilt(url: string): boolean {
    return url.includes('/_next/static/') && isReadable(url);
  }

  moduleIdOf(sourceUrl: string): string | undefined {
    if (sourceUrl.startsWith('turbopack:///'))
      return this.ids.fileOf(decodeURIComponent(sourceUrl.slice(13)));
    this.findRootIn([sourceUrl]);
    if (!this.root || !sourceUrl.startsWith(this.root)) return undefined;
    return this.ids.ofPath(decodeURIComponent(sourceUrl.slice(this.root.length)));
  }

  isFramework(id: string): boolean {
    return isPartOfNext(id);
  }

  private async fetchMap(chunk: string): Promise<string | null> {
    const { text: map } = (await mapNamedBy(await download(chunk), { cache: 'no-cache' })) ?? {};
    if (map === undefined) return null;
    if (!this.root) this.findRootIn([...map.matchAll(SOURCE)].map(([, source = '']) => source));
    return map;
  }

  /** A map has whole paths and the runtime has them from its root, so the longest end that both have tells that. */
  findRootIn(sources: string[]): void {
    if (this.root) return;
    const paths = new Set([...this.names()].map((name) => this.ids.pathOf(name)));
    for (const source of sources.filter((each) => each.startsWith('file://'))) {
      const segments = source.split('/');
      const depth = segments.findIndex((_, at) =>
        paths.has(decodeURIComponent(segments.slice(at).join('/'))),
      );
      if (depth === -1) continue;
      this.root = `${segments.slice(0, depth).join('/')}/`;
      return this.onRootFound();
    }
  }

  /** An update evaluates each module under its chunk's address, with its name as the query. */
  private versionsAt(url: string): { since: number; map: string | null }[] {
    const query = url.split('?')[1];
    return (query && this.versions.get(new URLSearchParams(decodeURI(query)).get('id') ?? '')) || [];
  }
}
