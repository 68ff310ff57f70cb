import type { DynamicImports } from '../../../agent/adapter.ts';
import type { AdapterHost } from '../../../agent/host.ts';
import type { DynamicRecord, RequestRecord } from '../../../model/records/dynamic-record.ts';
import { DYNAMIC_FEATURES } from '../../../model/records/runtime-info.ts';
import { CacheView } from '../../shared/cache-view.ts';
import type { ImportGraph } from '../import-graph.ts';
import { type Meteor, type MeteorInstall, missingMethods, type Module } from '../internals.ts';
import type { Packages } from '../packages.ts';
import type { Scripts } from '../scripts.ts';
import type { Status } from '../status.ts';
import { MeteorCache } from './cache.ts';
import { Fetches, type FetchListener } from './fetches.ts';
import { pathOnServer, readVersions, type VersionTable } from './versions.ts';

const PACKAGE = '/node_modules/meteor/dynamic-import';
const NO_CACHE = 'Meteor caches dynamic modules only in production, so here every import goes to the server.';

export interface DynamicParts {
  meteorInstall: MeteorInstall;
  root: Module;
  packages: Packages;
  graph: ImportGraph;
  status: Status;
  host: AdapterHost;
  production: boolean;
  scripts: Scripts | undefined;
}

/** Reports Meteor's dynamic modules, its requests and its cache. */
export class MeteorImports implements DynamicImports, FetchListener {
  readonly cache?: CacheView;
  private readonly fetches: Fetches;
  private readonly store?: MeteorCache;
  private versions?: Map<string, string>;

  /** Undefined, with the reason told to the panel, if dynamic-import is not as it is known. */
  static attach(parts: DynamicParts): MeteorImports | undefined {
    const exportsOf = (file: string): object =>
      Object(parts.graph.loaded(`${PACKAGE}/${file}`)?.module.exports);
    const [table, cacheApi] = [exportsOf('dynamic-versions.js'), exportsOf('cache.js')];
    const usable = parts.status.require(DYNAMIC_FEATURES, [
      ...missingMethods('meteorInstall', parts.meteorInstall, ['fetch']),
      ...missingMethods('module', parts.root, ['prefetch']),
      ...missingMethods('dynamic-versions.js', table, ['get']),
      ...missingMethods('cache.js', cacheApi, ['checkMany', 'setMany']),
    ]);
    return usable ? new MeteorImports(parts, table as VersionTable, cacheApi) : undefined;
  }

  private constructor(
    private readonly parts: DynamicParts,
    private readonly table: VersionTable,
    cacheApi: object,
  ) {
    const { meteorInstall, root, packages, status, host, production } = parts;
    this.fetches = new Fetches(meteorInstall, cacheApi, root, this);
    status.enable(DYNAMIC_FEATURES);
    if (production) {
      const meteor = packages.get('meteor')?.Meteor as Meteor;
      this.store = new MeteorCache(meteor, status, () => invert(this.hashesById()));
      this.cache = new CacheView(this.store, host);
    } else {
      status.disable(['cache', 'verify'], NO_CACHE);
      host.status.notify('no-cache', { topic: 'dynamic', text: NO_CACHE });
    }
  }

  changed(): void {
    this.parts.host.imports.changed();
  }

  ended(request: RequestRecord): void {
    const arrived = request.modules.filter((id) => this.fetches.byId.get(id)?.source !== undefined);
    for (const id of arrived) this.parts.scripts?.addDynamic(id, this.fetches.byId.get(id)?.source as string);
    const written = request.source === 'network' ? arrived.flatMap((id) => this.table.get(id) ?? []) : [];
    this.store?.expect(written);
    this.cache?.used(written);
    this.parts.host.imports.putRows('requests', [request]);
    this.changed();
  }

  has(id: string): boolean {
    return this.table.get(id) !== null;
  }

  sizeOf(id: string): number | null {
    return this.fetches.byId.get(id)?.size ?? null;
  }

  report(): void {
    const hashes = this.hashesById();
    this.parts.host.imports.replaceRows(
      'dynamic',
      [...hashes].map(([id, hash]) => this.describe(id, hash)),
    );
    this.cache?.report(invert(hashes));
  }

  async prefetch(ids: string[]): Promise<void> {
    await Promise.all(ids.map((id) => this.parts.root.prefetch(id))).catch((cause) => {
      throw new Error(ids.map((id) => this.fetches.byId.get(id)?.error).find(Boolean) ?? String(cause), {
        cause,
      });
    });
  }

  async readSource(id: string): Promise<string | undefined> {
    return (await this.store?.codeOf(this.table.get(id) ?? '')) ?? this.fetches.byId.get(id)?.source;
  }

  private hashesById(): Map<string, string> {
    const { packages, status } = this.parts;
    this.versions ??= readVersions(this.table);
    // Without the tree every cache entry would look stale.
    status.require(
      ['dynamic', 'cache', 'verify'],
      this.versions ? [] : ['tree of hashes in dynamic-versions.js'],
    );

    const folders = packages.names.map((name) => `/node_modules/meteor/${name}/`);
    const spellings = new Map([...folders, ...this.fetches.byId.keys()].map((id) => [pathOnServer(id), id]));
    const idOf = (path: string): string =>
      spellings.get(path) ??
      path.replace(/^\/node_modules\/meteor\/[^/]+\//, (folder) => spellings.get(folder) ?? folder);
    return new Map([...(this.versions ?? [])].map(([path, hash]) => [idOf(path), hash]));
  }

  private describe(id: string, hash: string): DynamicRecord {
    const fetch = this.fetches.byId.get(id);
    const cachedSize = this.cache?.sizeOf(hash);
    return {
      id,
      hash,
      size: fetch?.size ?? cachedSize ?? null,
      state: fetch?.state ?? (this.parts.graph.loaded(id) ? 'loaded' : 'not-fetched'),
      cached: cachedSize !== undefined,
      askedBy: [...(fetch?.askedBy ?? [])],
      error: fetch?.error ?? null,
    };
  }
}

function invert(map: ReadonlyMap<string, string>): Map<string, string> {
  return new Map([...map].map(([key, value]) => [value, key]));
}
