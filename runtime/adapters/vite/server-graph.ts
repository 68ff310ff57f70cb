import { reachedFrom } from '../../../common/reached-from.ts';
import { SetMap } from '../../../common/set-map.ts';
import { isScript } from '../../model/records/module-record.ts';
import { fileOf, isAppsOwn } from './file-facts.ts';
import type { ServerModule } from './protocol.ts';

const NEVER_SCANNED = /\.(less|s[ac]ss|styl|png|jpe?g|gif|webp|avif|ico|woff2?)($|\?)/;

/** The page's copy of the graph by which Vite's server decides. It holds the modules of every page of the app. */
export class ServerGraph {
  readonly modules = new Map<string, ServerModule>();
  /** By the id of their file. */
  readonly parts = new SetMap<string, string>();
  /** The stylesheets that are built from all of the app's sources. */
  readonly scanners = new Set<string>();
  private readonly idsByUrl = new Map<string, string>();
  private readonly importers = new SetMap<string, string>();

  /** Returns the modules that this affects: itself, and its imports before and after. */
  put(module: ServerModule): string[] {
    const { id, url, imports } = module;
    const before = this.modules.get(id)?.imports ?? [];
    this.modules.set(id, module);
    this.idsByUrl.set(url, id);
    if (id !== fileOf(id) && isAppsOwn(module)) this.parts.add(fileOf(id), id);
    if (module.scans) this.scanners.add(id);
    for (const imported of before) this.importers.remove(imported, id);
    for (const imported of imports) this.importers.add(imported, id);
    return [id, ...before, ...imports];
  }

  idOf(url: string): string | undefined {
    return this.idsByUrl.get(url);
  }

  /** The one file outside the root whose path ends like this. Its id has the whole path, or with the plugin the way up. */
  fileOutsideRoot(path: string): string | undefined {
    const end = `/${path.replaceAll('\\', '/').replace(/^(\.{0,2}\/)+/, '')}`;
    const outside = [...this.modules.keys()].filter((id) => /^\/(@fs|\.\.)\//.test(id)).map(fileOf);
    const [file, other] = new Set(outside.filter((id) => id.endsWith(end)));
    return other === undefined ? file : undefined;
  }

  importersOf(id: string): string[] {
    return this.importers.membersOf(id);
  }

  /** The modules that are built from this one's file without importing it. */
  watchersOf(module: ServerModule): string[] {
    if (module.watchedBy || !isAppsOwn(module) || module.scans) return module.watchedBy ?? [];
    const isRead = (scanner: string): boolean =>
      this.modules.get(scanner)?.scans === 'all'
        ? !NEVER_SCANNED.test(module.id)
        : isScript(fileOf(module.id));
    return [...this.scanners].filter(isRead);
  }

  /** Whether one of `others` is this module, a part of its file, or built from it through any chain. */
  leadsTo(id: string, others: ReadonlySet<string>): boolean {
    const above = reachedFrom([id, ...this.parts.membersOf(id)], (each) => {
      const module = this.modules.get(each);
      return [...this.importersOf(each), ...(module ? this.watchersOf(module) : [])];
    });
    return [...others].some((other) => above.has(other));
  }

  /** The shortest chain of imports from a module back to itself. */
  cycleThrough(start: string): string[] | undefined {
    const chains = new Map([[start, [start]]]);
    for (const [id, chain] of chains) {
      for (const imported of this.modules.get(id)?.imports ?? []) {
        if (imported === start) return [...chain, start];
        if (!chains.has(imported)) chains.set(imported, [...chain, imported]);
      }
    }
    return undefined;
  }

  /**
   * The modules that matter to a page in which `seen` have run, each with whether it has run there. The others
   * were loaded by another page or an earlier one, or lie below `entries` that have failed, and an update travels through
   * them all the same.
   */
  partFor(seen: Iterable<string>, entries: string[] = []): Map<string, boolean> {
    const isApps = (id: string): boolean => this.modules.get(id)?.kind === 'app';
    const ran = reachedFrom(
      [...seen].filter((id) => this.modules.has(id)),
      (id) => this.staticImportsOf(id),
    );
    const part = reachedFrom([...ran, ...entries.filter(isApps)], (id) =>
      (this.modules.get(id)?.imports ?? []).filter(
        (each) => isApps(each) && this.modules.get(each)?.compiled,
      ),
    );
    const changeable = reachedFrom([...part].filter(isApps), (id) => this.importersOf(id));
    return new Map([...part, ...changeable].map((id) => [id, ran.has(id)]));
  }

  staticImportsOf(id: string): string[] {
    const module = this.modules.get(id);
    const lazy = new Set(module && lazyImportsOf(module));
    return module?.imports.filter((imported) => !lazy.has(imported)) ?? [];
  }
}

export function lazyImportsOf({ dynamicImports }: ServerModule): string[] {
  return dynamicImports.filter(({ alsoStatic }) => !alsoStatic).map(({ id }) => id);
}
