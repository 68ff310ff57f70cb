import { natives, pause } from '../../../agent/page/natives.ts';
import type { CacheStore, Check, StoredModule } from '../../shared/cache-view.ts';
import type { Meteor } from '../internals.ts';
import type { Status } from '../status.ts';
import { evictFromCache, readCache, UnknownLayout } from './cache-database.ts';
import { fetchSources, servesThisPage } from './server.ts';

/** Meteor writes what it has fetched a moment later, and tells nobody when it has, or that it could not. */
const WRITE_PATIENCE_MS = 2000;
const WRITE_POLL_MS = 50;

/** Meteor's cache of dynamic modules, which it has only in production. */
export class MeteorCache implements CacheStore {
  private awaited = { hashes: new Set<string>(), until: 0 };

  constructor(
    private readonly meteor: Meteor,
    private readonly status: Status,
    private readonly idsByHash: () => ReadonlyMap<string, string>,
  ) {}

  /** Meteor is about to write these. */
  expect(hashes: string[]): void {
    if (hashes.length > 0)
      this.awaited = { hashes: new Set(hashes), until: natives.now() + WRITE_PATIENCE_MS };
  }

  async read(visit: (entry: StoredModule) => void): Promise<void> {
    try {
      await this.awaitWrites();
      await readCache(visit);
    } catch (error) {
      if (!(error instanceof UnknownLayout)) throw error;
      this.status.require(['cache', 'verify'], [error.missing]);
    }
  }

  async codeOf(wanted: string): Promise<string | undefined> {
    let found: string | undefined;
    await this.read(({ hash, code }) => hash === wanted && (found = code));
    return found;
  }

  evict(hashes: string[]): Promise<void> {
    this.awaited.until = 0;
    return evictFromCache(hashes);
  }

  /** Meteor's hashes are not of the code that it stores, so only the server's copy can show an entry to be wrong. */
  async prepareCheck(hashes: string[]): Promise<Check> {
    const ids = this.idsByHash();
    const fresh = await fetchSources(
      this.meteor,
      hashes.flatMap((hash) => ids.get(hash) ?? []),
    );
    if (!(await servesThisPage()))
      throw new Error(
        'The server runs another version of the app than this page. Reload the page, then verify.',
      );
    return ({ hash, code }) => {
      const expected = fresh.get(ids.get(hash) ?? '');
      return expected === undefined ? undefined : code === expected;
    };
  }

  private async awaitWrites(): Promise<void> {
    while (this.awaited.hashes.size > 0 && natives.now() < this.awaited.until) {
      await pause(WRITE_POLL_MS);
      await readCache(({ hash }) => this.awaited.hashes.delete(hash));
    }
  }
}
