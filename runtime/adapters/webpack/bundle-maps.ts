import { lru } from 'tiny-lru';
import { download, isStaticFile } from '../../agent/page/download.ts';
import { natives } from '../../agent/page/natives.ts';
import { codeLoads, flushResourceLog, hasFailed } from '../../agent/page/resource-log.ts';
import { type FetchedMap, mapNamedBy } from '../../agent/stacks/fetch-source-map.ts';
import type { Bundle } from './bundle.ts';

const BUNDLED = /__(webpack|rspack)_require|["'.](webpack|rspack)(Chunk|HotUpdate)/;
const UPDATE_FILE = /\w+\.hot-update\.m?js$/;
const KEPT_UPDATES = 50;
/** Out of the update's own time, and long before `output.clean` removes its files. */
const UPDATE_MAP_DELAY_MS = 500;

/** The next build replaces a bundle's map on the server, while the page goes on running the old bundle. So maps are read early. */
export class BundleMaps {
  /** Whether a script was left unread, because its origin may refuse that. */
  hasSkipped = false;
  /** Null for a script without a map. */
  private readonly kept = new Map<string, Promise<FetchedMap | null>>();
  private readonly ofUpdates = lru<Promise<FetchedMap | null>>(KEPT_UPDATES);
  /** The code that each module last ran, with the files of the update that brought it, if one did. */
  private readonly latest = new Map<string, { factory: unknown; update?: string[] }>();

  constructor(private readonly bundle: Bundle) {}

  get(script: string): Promise<FetchedMap | null> | undefined {
    return this.kept.get(script) ?? this.ofUpdates.get(script);
  }

  keepNewestUpdate(): void {
    const scripts = newestUpdate().filter((script) => this.bundle.mayFetch(script));
    const keep = (script: string): unknown =>
      this.ofUpdates.has(script) ||
      this.ofUpdates.set(
        script,
        this.read(script).catch(() => null),
      );
    natives.setTimeout(() => scripts.forEach(keep), UPDATE_MAP_DELAY_MS);
  }

  noteRun(name: string, factory: unknown): void {
    const earlier = this.latest.get(name);
    if (earlier?.factory !== factory) this.latest.set(name, { factory, update: earlier && newestUpdate() });
  }

  scriptsOf(name: string): string[] {
    return this.latest.get(name)?.update ?? [...this.kept.keys()];
  }

  /** Those of the scripts that the page has so far. */
  async keepAll(): Promise<FetchedMap[]> {
    flushResourceLog();
    const root = this.bundle.urlOf('');
    const loaded = [...codeLoads.values()].filter(
      (load) => load.initiatorType === 'script' && load.name.startsWith(root) && !hasFailed(load),
    );
    const scripts = [...this.bundle.scripts, ...loaded.map(({ name }) => name)];
    for (const script of scripts) if (!script.includes('hot-update')) this.keep(script);
    return (await Promise.all(this.kept.values())).filter((map) => map !== null);
  }

  keep(script: string): void {
    if (this.kept.has(script)) return;
    const mayRead = this.bundle.mayFetch(script);
    this.hasSkipped ||= !mayRead;
    this.kept.set(script, mayRead ? this.read(script).catch(() => null) : Promise.resolve(null));
  }

  private async read(script: string): Promise<FetchedMap | null> {
    const file = await download(script);
    if (!BUNDLED.test(file.text)) return null;
    const mayAsk = !isStaticFile(file) || UPDATE_FILE.test(script) || this.bundle.isHeldIn(script, file.text);
    return (await mapNamedBy(file, { mayAsk, cache: 'no-store' })) ?? null;
  }
}

/** An update has a file for each chunk, and all have one hash. */
function newestUpdate(): string[] {
  flushResourceLog();
  const files = [...codeLoads.keys()].filter((url) => UPDATE_FILE.test(url));
  const ending = UPDATE_FILE.exec(files.at(-1) ?? '')?.[0];
  return files.filter((url) => ending && url.endsWith(ending));
}
