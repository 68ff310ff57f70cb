import { setTimeout } from '../natives.ts';

const FORMAT_VERSION = 1;

/** How long an import waits for a database that may never answer. */
const PATIENCE_MS = 1000;

/** `builds` holds which hashes recent builds named, for pruning. */
const STORES = ['modules', 'builds'] as const;

export interface CachedModule {
  hash: string;
  code: string;
  storedAt: number;
}

/**
 * Dynamic modules by content hash. To an import, any fault of the database is only a miss.
 * It uses IndexedDB directly: the smallest wrapper took a twentieth of the loader's size.
 */
export class ModuleCache {
  /** One database for each app, so that an entry which this app does not name is stale and not a neighbour's. */
  readonly name: string;
  private connection?: Promise<IDBDatabase>;

  constructor(base: string) {
    this.name = `hotscope-modules:${base}`;
  }

  read(hashes: string[]): Promise<(string | undefined)[]> {
    return new Promise((resolve) => {
      setTimeout(resolve, PATIENCE_MS, []);
      this.transact<CachedModule | undefined>('modules', 'readonly', (store) =>
        hashes.map((hash) => store.get(hash)),
      ).then(
        (rows) => resolve(rows.map((row) => row?.code)),
        () => resolve([]),
      );
    });
  }

  /** Never rejects. */
  write(modules: Omit<CachedModule, 'storedAt'>[]): Promise<unknown> {
    const put = (store: IDBObjectStore): IDBRequest[] =>
      modules.map((row) => store.put({ ...row, storedAt: Date.now() }, row.hash));
    return this.transact('modules', 'readwrite', put).catch(() => {});
  }

  evict(hashes: string[]): Promise<unknown> {
    return this.transact('modules', 'readwrite', (store) => hashes.map((hash) => store.delete(hash)));
  }

  /** Resolves to the results of the requests, once their transaction is complete. */
  async transact<Result>(
    name: (typeof STORES)[number],
    mode: IDBTransactionMode,
    makeRequests: (store: IDBObjectStore) => IDBRequest[],
  ): Promise<Result[]> {
    try {
      const transaction = (await (this.connection ??= this.connect())).transaction(name, mode);
      const requests = makeRequests(transaction.objectStore(name));
      await new Promise((resolve, reject) => {
        transaction.oncomplete = resolve;
        transaction.onabort = () => reject(transaction.error);
      });
      return requests.map(({ result }) => result);
    } catch (error) {
      // The connection may be closed or refused. The next use tries another.
      this.connection = undefined;
      throw error;
    }
  }

  private connect(): Promise<IDBDatabase> {
    return new Promise((resolve, reject) => {
      const request = indexedDB.open(this.name, FORMAT_VERSION);
      request.onupgradeneeded = () => STORES.forEach((name) => request.result.createObjectStore(name));
      request.onerror = () => reject(request.error);
      request.onsuccess = () => {
        const database = request.result;
        database.onversionchange = database.onclose = () => {
          database.close();
          this.connection = undefined;
        };
        resolve(database);
      };
    });
  }
}
