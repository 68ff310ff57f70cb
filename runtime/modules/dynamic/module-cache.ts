import { getMany, promisifyRequest, setMany, type UseStore } from 'idb-keyval';

const FORMAT_VERSION = 1;

/** How long an import waits for a database that may never answer. */
const PATIENCE_MS = 1000;

/** Stored under its hash. */
export interface CachedModule {
  code: string;
  storedAt: number;
}

/** Dynamic modules by content hash. To an import, any fault of the database is only a miss. */
export class ModuleCache {
  /** One database for each app, so that an entry which this app does not name is stale and not a neighbour's. */
  readonly name: string;
  readonly modules = this.storeOf('modules');
  /** Holds which hashes recent builds named, for pruning. */
  readonly builds = this.storeOf('builds');
  private connection?: Promise<IDBDatabase>;

  constructor(base: string) {
    this.name = `hotscope-modules:${base}`;
  }

  async read(hashes: string[]): Promise<(string | undefined)[]> {
    const giveUp = new Promise<[]>((resolve) => setTimeout(resolve, PATIENCE_MS, []));
    const found = await Promise.race([getMany<CachedModule | undefined>(hashes, this.modules), giveUp]).catch(
      () => [],
    );
    return hashes.map((_, index) => found[index]?.code);
  }

  /** Resolves to whether the modules were stored. */
  write(modules: [hash: string, code: string][]): Promise<boolean> {
    const storedAt = Date.now();
    const rows = modules.map(([hash, code]): [string, CachedModule] => [hash, { code, storedAt }]);
    return setMany(rows, this.modules).then(
      () => true,
      () => false,
    );
  }

  private storeOf(name: string): UseStore {
    return async (mode, use) => {
      try {
        const database = await (this.connection ??= this.open());
        return await use(database.transaction(name, mode).objectStore(name));
      } catch (error) {
        this.disconnect();
        throw error;
      }
    };
  }

  private async open(): Promise<IDBDatabase> {
    const request = indexedDB.open(this.name, FORMAT_VERSION);
    request.onupgradeneeded = () =>
      ['modules', 'builds'].forEach((name) => request.result.createObjectStore(name));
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
