import type { AdapterHost } from '../../agent/adapter.ts';
import { coalesce } from '../../agent/coalesce.ts';
import { reportFault } from '../../agent/guard.ts';
import { natives } from '../../agent/natives.ts';
import type { CacheEntry, DynamicRecord } from '../../model/dynamic-record.ts';
import type { CachedModule } from '../../modules/dynamic/module-cache.ts';
import type { RuntimeEvent, RuntimeHandle } from '../../modules/inspection.ts';
import { eagerIds } from '../../modules/loader/resolve.ts';
import type { Descriptor } from '../../modules/wire.ts';

const PUBLISH_DELAY_MS = 50;
/** A database that never answers must not keep a snapshot waiting. */
const CACHE_PATIENCE_MS = 3000;

type DynamicEvent = Extract<RuntimeEvent, { type: 'described' | 'asked' | 'fetched' | 'storing' }>;

/** What this page has done about one version of a module. */
interface Fetch extends Pick<DynamicRecord, 'hash' | 'state' | 'size' | 'error'> {
  askedBy: Set<string>;
}

/** Reports our runtime's dynamic modules, its requests and its cache. */
export class DynamicImports {
  private readonly fetches = new Map<string, Fetch>();
  /** Each holds for the entry as it was stored then. */
  private readonly verdicts = new Map<string, { storedAt: number; verdict: CacheEntry['verdict'] }>();
  private cached = new Map<string, Omit<CacheEntry, 'module'>>();
  private storing: Promise<unknown> = Promise.resolve();
  private lastRequestId = 0;
  // Both read the whole app, so they wait until somebody looks.
  private readonly publishSoon = coalesce(PUBLISH_DELAY_MS, () => this.publish());
  private readonly refreshSoon = coalesce(PUBLISH_DELAY_MS, () => this.refresh().catch(reportFault));

  constructor(
    private readonly runtime: RuntimeHandle,
    private readonly host: AdapterHost,
  ) {}

  follow(event: DynamicEvent): void {
    if (event.type === 'asked') this.noteAsked(event);
    if (event.type === 'fetched') this.noteFetched(event);
    if (event.type === 'storing') this.storing = event.done;
    if (this.host.watched) (event.type === 'storing' ? this.refreshSoon : this.publishSoon)();
  }

  async refresh(): Promise<void> {
    const giveUp = new Promise<[]>((resolve) => natives.setTimeout(resolve, CACHE_PATIENCE_MS, []));
    const listing = this.storing.then(() => this.listCache()).catch(() => []);
    const stored = await Promise.race([listing, giveUp]);
    this.cached = new Map(stored.map((module) => [module.hash, this.describeEntry(module)]));
    this.publish();
  }

  /** A hash is of the code itself, so no server is needed to check an entry. */
  async verify(): Promise<void> {
    this.verdicts.clear();
    for (const { hash, code, storedAt } of await this.listCache()) {
      this.verdicts.set(hash, {
        storedAt,
        verdict: (await this.runtime.fetcher.source.hashOf(code)) === hash ? 'intact' : 'poisoned',
      });
    }
  }

  async readSource(id: string): Promise<string> {
    const { loader, cache } = this.runtime;
    const hash = loader.descriptors.get(id)?.hash ?? '';
    const [stored] = this.cached.has(hash) ? await cache.read([hash]) : [];
    const source = stored ?? loader.factories.get(hash)?.toString();
    if (source === undefined) throw new Error(`${id} has not been fetched yet.`);
    return source;
  }

  /** Looking does not create the database. */
  private async listCache(): Promise<CachedModule[]> {
    const { cache } = this.runtime;
    if (!(await indexedDB.databases()).some(({ name }) => name === cache.name)) return [];
    return (await cache.transact<CachedModule[]>('modules', 'readonly', (store) => [store.getAll()])).flat();
  }

  private describeEntry({ hash, code, storedAt }: CachedModule): Omit<CacheEntry, 'module'> {
    const checked = this.verdicts.get(hash);
    return {
      hash,
      size: new Blob([code]).size,
      verdict: checked && checked.storedAt === storedAt ? checked.verdict : 'unchecked',
    };
  }

  private noteAsked({ modules, askedBy }: Extract<DynamicEvent, { type: 'asked' }>): void {
    for (const { id, hash } of modules) {
      const earlier = this.fetches.get(id);
      const askers = earlier?.askedBy ?? new Set();
      if (askedBy !== undefined) askers.add(askedBy);
      if (earlier?.hash === hash && earlier.state !== 'failed') continue;
      this.fetches.set(id, { hash, state: 'loading', size: null, error: null, askedBy: askers });
    }
  }

  private noteFetched({
    modules,
    source,
    startedAt,
    error: failure,
  }: Extract<DynamicEvent, { type: 'fetched' }>): void {
    const error = failure?.message ?? null;
    const sizes = new Map(
      modules.map(({ descriptor, code }) => [descriptor.hash, code ? new Blob([code]).size : null]),
    );
    for (const fetch of this.fetches.values()) {
      if (sizes.has(fetch.hash))
        Object.assign(fetch, { state: failure ? 'failed' : source, size: sizes.get(fetch.hash), error });
    }
    const request = {
      id: ++this.lastRequestId,
      time: performance.timeOrigin + startedAt,
      duration: natives.now() - startedAt,
      source,
      modules: modules.map(({ descriptor }) => descriptor.id),
      bytes: [...sizes.values()].reduce((sum: number, size) => sum + (size ?? 0), 0),
      askedBy: [...new Set(modules.flatMap(({ askedBy }) => askedBy ?? []))],
      error,
    };
    this.host.putRows('requests', [request]);
  }

  private publish(): void {
    const { descriptors } = this.runtime.loader;
    const eager = eagerIds(this.runtime.loader.entries, (id) => descriptors.get(id));
    const all = [...descriptors.values()];
    const idsByHash = new Map(all.map(({ hash, id }) => [hash, id]));
    this.host.replaceRows(
      'dynamic',
      all.filter(({ id }) => !eager.has(id)).map((descriptor) => this.describeModule(descriptor)),
    );
    this.host.replaceRows(
      'cache',
      [...this.cached.values()].map((entry) => ({ ...entry, module: idsByHash.get(entry.hash) ?? null })),
    );
  }

  private describeModule({ id, hash, size }: Descriptor): DynamicRecord {
    const fetch = this.fetches.get(id);
    const current = fetch?.hash === hash ? fetch : undefined;
    // An update brings the new code of a module that the page has, with no request.
    const unasked = this.runtime.loader.factories.has(hash) ? 'network' : 'not-fetched';
    return {
      id,
      hash,
      size: size ?? current?.size ?? this.cached.get(hash)?.size ?? null,
      state: current?.state ?? unasked,
      cached: this.cached.has(hash),
      // An import of what was prefetched asks for nothing.
      askedBy: [
        ...new Set([
          ...(fetch?.askedBy ?? []),
          ...(this.runtime.hot?.registry.records.get(id)?.importers ?? []),
        ]),
      ],
      error: current?.error ?? null,
    };
  }
}
