import { download } from '../../agent/page/download.ts';
import { codeLoads, flushResourceLog, hasFailed } from '../../agent/page/resource-log.ts';
import type { Bundle } from './bundle.ts';

const BUNDLED = /__(webpack|rspack)_require|["'.](webpack|rspack)Chunk/;
const MAP_COMMENT = /^(?:\/\/|\/\*)[#@] sourceMappingURL=([^\s*]+)/;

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

  constructor(private readonly bundle: Bundle) {}

  get(script: string): Promise<KeptMap | null> | undefined {
    return this.kept.get(script);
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

/** The map that the last comment of a script or a stylesheet names. */
export async function readMapOf(text: string, url: string, cache?: RequestCache): Promise<KeptMap | null> {
  const address = MAP_COMMENT.exec(text.slice(text.lastIndexOf('# sourceMappingURL=') - 2))?.[1];
  if (address === undefined) return null;
  const { href, protocol } = new URL(address, url);
  return { url: protocol === 'data:' ? url : href, text: (await download(href, cache ?? 'no-store')).text };
}
