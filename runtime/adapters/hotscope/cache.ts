import type { CachedModule } from '../../modules/dynamic/module-cache.ts';
import type { RuntimeHandle } from '../../modules/inspection.ts';
import { type CacheStore, type Check, databaseExists, type StoredModule } from '../shared/cache-view.ts';

/** Our runtime's cache, through the runtime's own connection. */
export class HotscopeCache implements CacheStore {
  /** The runtime's latest write. */
  storing?: Promise<unknown>;

  constructor(private readonly runtime: RuntimeHandle) {}

  async read(visit: (entry: StoredModule) => void): Promise<void> {
    const { cache } = this.runtime;
    await this.storing;
    if (!(await databaseExists(cache.name))) return;
    const [entries = []] = await cache.transact<CachedModule[]>('modules', 'readonly', (store) => [
      store.getAll(),
    ]);
    // Whatever else is stored under a hash cannot be run, so it is listed as an entry with no code.
    for (const entry of entries) visit(typeof entry.code === 'string' ? entry : { ...entry, code: '' });
  }

  evict(hashes: string[]): Promise<unknown> {
    return this.runtime.cache.evict(hashes);
  }

  /** A hash is of the code itself, so no server is needed to check an entry. */
  async prepareCheck(): Promise<Check> {
    return async ({ hash, code }) => (await this.runtime.fetcher.source.hashOf(code)) === hash;
  }
}
