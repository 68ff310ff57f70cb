import type { DynamicImports } from '../../agent/adapter.ts';
import type { AdapterHost } from '../../agent/host.ts';
import type { DynamicRecord } from '../../model/records/dynamic-record.ts';
import type { RuntimeEvent, RuntimeHandle } from '../../modules/inspection.ts';
import { eagerIds } from '../../modules/loader/resolve.ts';
import type { Descriptor } from '../../modules/wire.ts';
import { CacheView } from '../shared/cache-view.ts';
import { bytesOf, timeRequest } from '../shared/measures.ts';
import { PREFETCHER } from '../shared/wording.ts';
import { HotscopeCache } from './cache.ts';

type DynamicEvent = Extract<RuntimeEvent, { type: 'described' | 'asked' | 'fetched' | 'storing' }>;

/** What this page has done about one version of a module. */
interface Fetch extends Pick<DynamicRecord, 'hash' | 'state' | 'size' | 'error'> {
  askedBy: Set<string>;
}

/** Reports our runtime's dynamic modules, its requests and its cache. */
export class HotscopeImports implements DynamicImports {
  readonly cache: CacheView;
  private readonly store: HotscopeCache;
  private readonly fetches = new Map<string, Fetch>();

  constructor(
    private readonly runtime: RuntimeHandle,
    private readonly host: AdapterHost,
  ) {
    this.store = new HotscopeCache(runtime);
    this.cache = new CacheView(this.store, host);
  }

  follow(event: DynamicEvent): void {
    if (event.type === 'asked') this.noteAsked(event);
    if (event.type === 'fetched') this.noteFetched(event);
    if (event.type === 'storing') this.store.storing = event.done;
    this.host.imports.changed();
  }

  report(): void {
    const { entries, descriptors } = this.runtime.loader;
    const eager = eagerIds(entries, (id) => descriptors.get(id));
    const all = [...descriptors.values()];
    this.host.imports.replaceRows(
      'dynamic',
      all.filter(({ id }) => !eager.has(id)).map((descriptor) => this.describeModule(descriptor)),
    );
    this.cache.report(new Map(all.map(({ hash, id }) => [hash, id])));
  }

  prefetch(ids: string[]): Promise<void> {
    return this.runtime.loader.fetch(ids, PREFETCHER);
  }

  async readSource(id: string): Promise<string | undefined> {
    const { loader, cache } = this.runtime;
    const hash = loader.descriptors.get(id)?.hash ?? '';
    const [stored] = this.cache.sizeOf(hash) === undefined ? [] : await cache.read([hash]);
    return stored ?? loader.factories.get(hash)?.toString();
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
      modules.map(({ descriptor, code }) => [descriptor.hash, code ? bytesOf(code) : null]),
    );
    for (const fetch of this.fetches.values()) {
      if (sizes.has(fetch.hash))
        Object.assign(fetch, { state: failure ? 'failed' : source, size: sizes.get(fetch.hash), error });
    }
    const request = {
      ...timeRequest(startedAt),
      source,
      modules: modules.map(({ descriptor }) => descriptor.id),
      bytes: [...sizes.values()].reduce((sum: number, size) => sum + (size ?? 0), 0),
      askedBy: [...new Set(modules.flatMap(({ askedBy }) => askedBy ?? []))],
      error,
    };
    this.host.imports.putRows('requests', [request]);
    this.cache.used(source === 'network' && !failure ? [...sizes.keys()] : []);
  }

  private describeModule({ id, hash, size }: Descriptor): DynamicRecord {
    const fetch = this.fetches.get(id);
    const current = fetch?.hash === hash ? fetch : undefined;
    const cachedSize = this.cache.sizeOf(hash);
    // An update brings the new code of a module that the page has, with no request.
    const unasked = this.runtime.loader.factories.has(hash) ? 'network' : 'not-fetched';
    return {
      id,
      hash,
      size: size ?? current?.size ?? cachedSize ?? null,
      state: current?.state ?? unasked,
      cached: cachedSize !== undefined,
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
