import { lru } from 'tiny-lru';
import { download } from '../../agent/page/download.ts';
import { natives } from '../../agent/page/natives.ts';
import { codeLoads, flushResourceLog, hasFailed } from '../../agent/page/resource-log.ts';
import type { Bundle } from './bundle.ts';

const BUNDLED = /__(webpack|rspack)_require|["'.](webpack|rspack)(Chunk|HotUpdate)/;
const UPDATE_FILE = /\w+\.hot-update\.m?js$/;
const MAP_COMMENT = /^(?:\/\/|\/\*)[#@] sourceMappingURL=([^\s*]+)/;
const KEPT_UPDATES = 50;
/** Out of the update's own time, and long before `output.clean` removes its files. */
const UPDATE_MAP_DELAY_MS = 500;

export interface KeptMap {
  url: string;
  text: string;
}

/** The next build replaces a bundle's map on the server, while the page goes on running the old bundle. So maps are read early. */
export class BundleMaps {
  /** Whether a script was left unread, because its origin may refuse that. */
  hasSkipped = false;
  /** Null for a script without a map. */
  private readonly kept = new Map<string, Promise<KeptMap | null>>();
  private readonly ofUpdates = lru<Promise<KeptMap | null>>(KEPT_UPDATES);
  /** The code that each module last ran, with the files of the update that brought it, if one did. */
  private readonly latest = new Map<string, { factory: unknown; update?: string[] }>();

  constructor(private readonly bundle: Bundle) {}

  get(script: string): Promise<KeptMap | null> | undefined {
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
  async keepAll(): Promise<KeptMap[]> {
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

  private async read(script: string): Promise<KeptMap | null> {
    // A server in front of the dev server may redirect to it, and the map lies beside where that ends.
    const { text, url } = await download(script);
    return BUNDLED.test(text) ? readMapOf(text, url) : null;
  }
}

/** An update has a file for each chunk, and all have one hash. */
function newestUpdate(): string[] {
  flushResourceLog();
  const files = [...codeLoads.keys()].filter((url) => UPDATE_FILE.test(url));
  const ending = UPDATE_FILE.exec(files.at(-1) ?? '')?.[0];
  return files.filter((url) => ending && url.endsWith(ending));
}

/** The map that the last comment of a script or a stylesheet names. */
export async function readMapOf(text: string, url: string): Promise<KeptMap | null> {
  const address = MAP_COMMENT.exec(text.slice(text.lastIndexOf('# sourceMappingURL=') - 2))?.[1];
  if (address === undefined) return null;
  const { href, protocol } = new URL(address, url);
  return { url: protocol === 'data:' ? url : href, text: (await download(href, 'no-store')).text };
}
