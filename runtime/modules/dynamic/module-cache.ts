import { delMany, entries, getMany, promisifyRequest, setMany, type UseStore } from 'idb-keyval';

export const CACHE_DATABASE = 'hotscope-modules';
const FORMAT_VERSION = 1;
const STORE = 'modules';

/** How long an import waits for a database that may never answer. */
const PATIENCE_MS = 1000;

/** Stored under its hash. */
export interface CachedModule {
  code: string;
  storedAt: number;
}

/** Dynamic modules by content hash. To an import, any fault of the database is only a miss. */
export class ModuleCache {
  private connection?: Promise<IDBDatabase>;

  async read(hashes: string[]): Promise<(string | undefined)[]> {
    const giveUp = new Promise<[]>((resolve) => setTimeout(resolve, PATIENCE_MS, []));
    const found = await Promise.race([getMany<CachedModule | undefined>(hashes, this.store), giveUp]).catch(
      () => [],
    );
    return hashes.map((_, index) => found[index]?.code);
  }

  /** Resolves to whether the modules were stored. */
  write(modules: [hash: string, code: string][]): Promise<boolean> {
    const storedAt = Date.now();
    const rows = modules.map(([hash, code]): [string, CachedModule] => [hash, { code, storedAt }]);
    return setMany(rows, this.store).then(
      () => true,
      () => false,
    );
  }

  /** Looking does not create the database. */
  async list(): Promise<[hash: string, module: CachedModule][]> {
    const databases = await indexedDB.databases();
    return databases.some(({ name }) => name === CACHE_DATABASE) ? entries(this.store) : [];
  }

  evict(hashes: string[]): Promise<void> {
    return delMany(hashes, this.store);
  }

  private readonly store: UseStore = async (mode, use) => {
    try {
      const database = await (this.connection ??= this.open());
      return await use(database.transaction(STORE, mode).objectStore(STORE));
    } catch (error) {
      this.disconnect();
      throw error;
    }
  };

  private async open(): Promise<IDBDatabase> {
    const request = indexedDB.open(CACHE_DATABASE, FORMAT_VERSION);
    request.onupgradeneeded = () => request.result.createObjectStore(STORE);
    const database = await promisifyRequest(request);
    database.onversionchange = database.onclose = () => this.disconnect();
    return database;
  }

  /** The next use connects again. */
  private disconnect(): void {
    this.connection?.then(
      (database) => database.close(),
      () => {},
    );
    this.connection = undefined;
  }
}
