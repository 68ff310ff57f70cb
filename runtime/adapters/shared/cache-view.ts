import type { InspectedCache } from '../../agent/adapter.ts';
import type { AdapterHost } from '../../agent/host.ts';
import { coalesce } from '../../agent/page/coalesce.ts';
import { pause } from '../../agent/page/natives.ts';
import type { CacheEntry } from '../../model/records/dynamic-record.ts';
import { bytesOf } from './measures.ts';

const REFRESH_DELAY_MS = 50;
/** A database that never answers must not keep a snapshot waiting. */
const PATIENCE_MS = 3000;
const NO_ANSWER = 'IndexedDB does not answer, so what is shown of the cache may be out of date.';

export interface StoredModule {
  hash: string;
  code: string;
  /** Where the runtime keeps that. */
  storedAt?: number;
}

/** Whether an entry holds the code that its hash stands for; undefined if that cannot be known. */
export type Check = (entry: StoredModule) => Promise<boolean> | boolean | undefined;

/** One runtime's cache in IndexedDB. */
export interface CacheStore {
  /** Shows each entry to `visit`, once the writes under way have ended. It must not create the database. */
  read(visit: (entry: StoredModule) => void): Promise<void>;
  evict(hashes: string[]): Promise<unknown>;
  prepareCheck(hashes: string[]): Promise<Check>;
}

/** What was last seen of a cache, and what a verification found. */
export class CacheView implements InspectedCache {
  private entries = new Map<string, { size: number; edition: string }>();
  /** Each holds for the edition of the entry that was checked. */
  private verdicts = new Map<string, { edition: string; intact: boolean }>();
  private readonly refreshSoon = coalesce(REFRESH_DELAY_MS, () =>
    this.refresh().then(() => this.host.imports.changed()),
  );

  constructor(
    private readonly store: CacheStore,
    private readonly host: AdapterHost,
  ) {}

  /** Undefined for a hash that is not cached. */
  sizeOf(hash: string): number | undefined {
    return this.entries.get(hash)?.size;
  }

  /** A request has ended, after which the runtime stores `written`. Even a hit is news, if another tab stored it. */
  used(written: string[]): void {
    for (const hash of written) this.verdicts.delete(hash);
    if (this.host.imports.watched) this.refreshSoon();
  }

  async refresh(): Promise<void> {
    const problem = await Promise.race([
      this.list().catch((error) => `The cache cannot be read: ${String(error)}`),
      pause(PATIENCE_MS).then(() => NO_ANSWER),
    ]);
    this.host.status.notify('cache', problem ? { topic: 'dynamic', text: problem } : undefined);
  }

  async evict(hashes: string[]): Promise<void> {
    await this.store.evict(hashes);
    for (const hash of hashes) this.verdicts.delete(hash);
  }

  async verify(): Promise<void> {
    await this.refresh();
    const check = await this.store.prepareCheck([...this.entries.keys()]);
    const verdicts: CacheView['verdicts'] = new Map();
    const judge = async (entry: StoredModule): Promise<void> => {
      const intact = await check(entry);
      if (intact !== undefined) verdicts.set(entry.hash, { edition: editionOf(entry), intact });
    };
    const judging: Promise<void>[] = [];
    await this.store.read((entry) => judging.push(judge(entry)));
    await Promise.all(judging);
    this.verdicts = verdicts;
  }

  /** Writes the cache table. An entry that `idsByHash` does not name is stale. */
  report(idsByHash: ReadonlyMap<string, string>): void {
    const rows = [...this.entries].map(([hash, { size, edition }]): CacheEntry => {
      const checked = this.verdicts.get(hash);
      const verdict = checked?.edition !== edition ? 'unchecked' : checked.intact ? 'intact' : 'poisoned';
      return { hash, size, module: idsByHash.get(hash) ?? null, verdict };
    });
    this.host.imports.replaceRows('cache', rows);
  }

  private async list(): Promise<void> {
    const entries: CacheView['entries'] = new Map();
    await this.store.read((entry) =>
      entries.set(entry.hash, { size: bytesOf(entry.code), edition: editionOf(entry) }),
    );
    this.entries = entries;
  }
}

export async function databaseExists(wanted: string): Promise<boolean> {
  return (await indexedDB.databases()).some(({ name }) => name === wanted);
}

/** Tells an entry from one that another tab has since stored under the same hash. */
function editionOf({ code, storedAt }: StoredModule): string {
  return `${code.length} ${storedAt}`;
}
