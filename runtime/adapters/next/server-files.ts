import { FlattenMap } from '@jridgewell/trace-mapping';
import type { ModulesHost } from '../../agent/host.ts';
import { download } from '../../agent/page/download.ts';
import { latestBuildOf, serverScripts } from '../../libraries/next.ts';
import type { NextBundler } from './next-bundler.ts';

const MOST_SCRIPTS = 50;
/** Packages, Next's own output, and what stands in for a client component on the server. */
const NOT_THE_APPS = /\/node_modules\/|\/\.next(-internal)?\/|__nextjs-internal-proxy|%20%7B|^\/\(/;

/**
 * The files of the server components that the page has shown. None of them runs in it, and Next does not say which was
 * saved. But React keeps the server's stacks, and the dev server gives the maps for those, with the text of each file.
 */
export class ServerFiles {
  private readonly scripts = new Set<string>();
  private readonly files = new Map<string, { url: string; text: string | null }>();
  private reading: Promise<string[]> = Promise.resolve([]);

  constructor(
    private readonly bundler: NextBundler,
    private readonly modules: ModulesHost,
    private readonly mapAddressOf: (script: string) => string | null | undefined,
  ) {}

  get fileIds(): string[] {
    return [...this.files.keys()];
  }

  addressOf(id: string): string | undefined {
    return this.files.get(id)?.url;
  }

  look(): Promise<unknown> {
    const found = serverScripts()
      .filter((script) => !this.scripts.has(script))
      .slice(0, MOST_SCRIPTS - this.scripts.size);
    for (const script of found) this.scripts.add(script);
    return this.readAll(found, false);
  }

  /** Resolves to the files that differ from what was last seen of them. */
  changed(): Promise<string[]> {
    return this.readAll([...this.scripts], true);
  }

  private readAll(scripts: string[], isAfterSave: boolean): Promise<string[]> {
    const read = async (): Promise<string[]> =>
      (await Promise.all(scripts.map((script) => this.read(script, isAfterSave).catch(() => [])))).flat();
    return (this.reading = this.reading.then(read));
  }

  private async read(script: string, isAfterSave: boolean): Promise<string[]> {
    const address = this.mapAddressOf(latestBuildOf(script));
    // The server answers with no content for a script that it no longer has.
    const map = address && (await download(address, 'no-store')).text;
    if (!map) return [];
    const { resolvedSources, sourcesContent } = new FlattenMap(map, script);
    const ids = await this.bundler.serverFilesOf(resolvedSources, script);
    const changed: string[] = [];
    for (const [index, url] of resolvedSources.entries()) {
      const id = NOT_THE_APPS.test(url) ? undefined : ids[index];
      if (id === undefined || NOT_THE_APPS.test(id)) continue;
      const [known, text = null] = [this.files.get(id), sourcesContent?.[index]];
      if (known && (!isAfterSave || known.text === text)) continue;
      if (known) changed.push(id);
      this.files.set(id, { url, text });
      this.modules.touch(id);
    }
    return changed;
  }
}
