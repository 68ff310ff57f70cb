import { isDeepStrictEqual } from 'node:util';
import { lru } from 'tiny-lru';
import { SetMap } from '../../common/set-map.ts';
import { linksOf } from '../../runtime/modules/loader/resolve.ts';
import type { Asset } from '../compiled.ts';
import type { ModuleGraph, ModuleVersion } from '../graph/module-graph.ts';

export interface Publication {
  changed: ModuleVersion[];
  added: ModuleVersion[];
  removed: string[];
}

/** Replaced versions that stay available, for pages that hold updates and for the maps of old stack traces. */
const RETIRED_VERSIONS = 500;

/** What pages are given: the newest version of each module that can run. A broken save changes nothing here. */
export class Publisher {
  readonly modules = new Map<string, ModuleVersion>();
  private readonly byHash = new SetMap<string, ModuleVersion>();
  private readonly retired = lru<ModuleVersion>(RETIRED_VERSIONS);
  /** By decoded URL path. An old path leads to the file's new content, which does no harm in development. */
  private readonly assetFiles = new Map<string, Asset>();
  /** Saved, but kept back by a fault of their own or of a new import. */
  private readonly waiting = new Set<string>();

  constructor(private readonly graph: ModuleGraph) {}

  withHash(hash: string): ModuleVersion | undefined {
    return this.byHash.membersOf(hash)[0] ?? this.retired.get(hash);
  }

  /** A generated one, such as a worker, lasts as long as the version that it belongs to. */
  assetAt(path: string): Asset | undefined {
    return (
      this.assetFiles.get(path) ??
      [...this.modules.values(), ...this.retired.values()]
        .flatMap((version) => version?.compiled.assets ?? [])
        .find((asset) => decodeURIComponent(asset.path) === path)
    );
  }

  /** Publishes what can run of the modules that were just compiled, and of those kept back before. */
  publish(compiled: string[], entries: string[], entriesChanged: boolean): Publication {
    const publication: Publication = { changed: [], added: [], removed: [] };
    // Finding what nothing imports reads the whole graph, so an ordinary save must not cause it.
    let mayHaveOrphans = entriesChanged || this.waiting.size > 0 || this.graph.hasBrokenModules;
    for (const id of compiled) if (this.modules.has(id)) this.waiting.add(id);
    for (const id of entries) if (!this.modules.has(id)) this.waiting.add(id);

    for (const id of this.waiting) {
      const versions = this.withNewImports(id);
      if (!versions) continue;
      mayHaveOrphans ||= this.dropsAnImport(id);
      this.waiting.delete(id);
      for (const version of versions) this.put(version, publication);
    }
    if (mayHaveOrphans) this.prune(entries, publication);
    return publication;
  }

  /** A module and all that it needs and pages lack; undefined if any of them is broken. */
  private withNewImports(root: string): ModuleVersion[] | undefined {
    const versions: ModuleVersion[] = [];
    const ids = new Set([root]);
    for (const id of ids) {
      const version = this.graph.versionOf(id);
      if (!version) return undefined;
      versions.push(version);
      for (const [, linked] of linksOf(version.descriptor)) if (!this.modules.has(linked)) ids.add(linked);
    }
    return versions;
  }

  private dropsAnImport(id: string): boolean {
    const kept = new Set(linkedIds(this.graph.versionOf(id)));
    return linkedIds(this.modules.get(id)).some((linked) => !kept.has(linked));
  }

  private put(version: ModuleVersion, publication: Publication): void {
    const { id, hash } = version.descriptor;
    const previous = this.modules.get(id);
    if (previous && isDeepStrictEqual(previous.descriptor, version.descriptor)) return;
    if (previous) this.retire(previous);
    this.modules.set(id, version);
    this.byHash.add(hash, version);
    for (const asset of version.compiled.assets)
      if ('file' in asset) this.assetFiles.set(decodeURIComponent(asset.path), asset);
    (previous ? publication.changed : publication.added).push(version);
  }

  private prune(entries: string[], publication: Publication): void {
    const dropped = new Set(this.graph.prune(entries, (id) => linkedIds(this.modules.get(id))));
    for (const id of dropped) {
      const version = this.modules.get(id);
      this.waiting.delete(id);
      if (!version) continue;
      this.modules.delete(id);
      this.retire(version);
      publication.removed.push(id);
    }
    publication.changed = publication.changed.filter(({ descriptor }) => !dropped.has(descriptor.id));
  }

  private retire(version: ModuleVersion): void {
    const { hash } = version.descriptor;
    this.byHash.remove(hash, version);
    this.retired.set(hash, version);
  }
}

function linkedIds(version: ModuleVersion | undefined): string[] {
  return version ? linksOf(version.descriptor).map(([, id]) => id) : [];
}
