import { natives } from '../../../agent/natives.ts';
import type { CacheEntry } from '../../../model/dynamic-record.ts';
import type { Meteor } from '../internals.ts';
import type { Status } from '../status.ts';
import { evictFromCache, readCache, UnknownLayout } from './cache-database.ts';
import { fetchSources, servesThisPage } from './server.ts';

/** A database that never answers must not keep a snapshot waiting. */
const PATIENCE_MS = 3000;
/** Meteor writes what it has fetched a moment later, and tells nobody when it has, or that it could not. */
const WRITE_PATIENCE_MS = 2000;
const WRITE_POLL_MS = 50;

/** What is known of Meteor's cache of dynamic modules. */
export class ModuleCache {
  /** Bytes, by hash. */
  sizes = new Map<string, number>();
  /** Each holds for an entry of the size that was checked. */
  private readonly verdicts = new Map<string, { size: number; intact: boolean }>();
  private awaited = { hashes: [] as string[], until: 0 };

  constructor(private readonly status: Status) {}

  /** Meteor is about to write these. */
  expect(hashes: string[]): void {
    for (const hash of hashes) this.verdicts.delete(hash);
    this.awaited = { hashes, until: natives.now() + WRITE_PATIENCE_MS };
  }

  async refresh(): Promise<void> {
    const problem = await Promise.race([
      this.list().catch((error) => this.explain(error)),
      pause(PATIENCE_MS).then(
        () => 'IndexedDB does not answer, so what is shown of the cache may be out of date.',
      ),
    ]);
    this.status.notify('cache', problem ? { topic: 'dynamic', text: problem } : undefined);
  }

  verdictOf(hash: string): CacheEntry['verdict'] {
    const checked = this.verdicts.get(hash);
    if (!checked || checked.size !== this.sizes.get(hash)) return 'unchecked';
    return checked.intact ? 'intact' : 'poisoned';
  }

  async read(hash: string): Promise<string | undefined> {
    let found: string | undefined;
    await readCache(({ version, source }) => version === hash && (found = source));
    return found;
  }

  async evict(hashes: string[]): Promise<void> {
    this.awaited.until = 0;
    await evictFromCache(hashes);
    for (const hash of hashes) this.verdicts.delete(hash);
  }

  /** Meteor's hashes are not of the code that it stores, so only the server's copy can show an entry to be wrong. */
  async verify(meteor: Meteor, idsByHash: ReadonlyMap<string, string>): Promise<void> {
    await this.refresh();
    const fresh = await fetchSources(
      meteor,
      [...this.sizes.keys()].flatMap((hash) => idsByHash.get(hash) ?? []),
    );
    if (!(await servesThisPage()))
      throw new Error(
        'The server runs another version of the app than this page. Reload the page, then verify.',
      );
    this.verdicts.clear();
    await readCache(({ version, source }) => {
      const expected = fresh.get(idsByHash.get(version) ?? '');
      if (expected !== undefined)
        this.verdicts.set(version, { size: bytesOf(source), intact: source === expected });
    });
  }

  private async list(): Promise<void> {
    for (;;) {
      const sizes = new Map<string, number>();
      await readCache(({ version, source }) => sizes.set(version, bytesOf(source)));
      this.sizes = sizes;
      if (natives.now() > this.awaited.until || this.awaited.hashes.every((hash) => sizes.has(hash))) return;
      await pause(WRITE_POLL_MS);
    }
  }

  private explain(error: unknown): string | undefined {
    if (!(error instanceof UnknownLayout)) return `The cache cannot be read: ${String(error)}`;
    this.status.require(['cache', 'verify'], [error.missing]);
    return undefined;
  }
}

export function bytesOf(source: string): number {
  return new TextEncoder().encode(source).length;
}

function pause(delay: number): Promise<void> {
  return new Promise((resolve) => natives.setTimeout(resolve, delay));
}
