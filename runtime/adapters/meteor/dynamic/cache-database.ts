import { databaseExists, type StoredModule } from '../../shared/cache-view.ts';

const DATABASE = 'MeteorDynamicImportCache';
const STORE = 'sourcesByVersion';

/** The database is there, but not as Meteor is known to lay it out. */
export class UnknownLayout extends Error {
  readonly missing = `store ${STORE} in ${DATABASE}`;
}

/** Shows each entry to `visit`, so that a large cache is never in memory all at once. */
export function readCache(visit: (entry: StoredModule) => void): Promise<void> {
  return transact('readonly', (store) => {
    const request = store.openCursor();
    request.onsuccess = () => {
      const cursor = request.result;
      // Whatever else is stored under a hash cannot be run, so it is listed as an entry with no code.
      if (cursor)
        visit({
          hash: String(cursor.key),
          code: typeof cursor.value.source === 'string' ? cursor.value.source : '',
        });
      cursor?.continue();
    };
  });
}

export function evictFromCache(hashes: string[]): Promise<void> {
  return transact('readwrite', (store) => hashes.forEach((hash) => store.delete(hash)));
}

/** The connection lasts for one transaction, so it never keeps the app from upgrading or deleting its database. */
async function transact(mode: IDBTransactionMode, work: (store: IDBObjectStore) => void): Promise<void> {
  const database = await openExisting();
  if (!database) return;
  try {
    if (!database.objectStoreNames.contains(STORE))
      throw new UnknownLayout("Meteor's cache has another layout.");
    const transaction = database.transaction(STORE, mode);
    work(transaction.objectStore(STORE));
    return new Promise((resolve, reject) => {
      transaction.oncomplete = () => resolve();
      transaction.onabort = () => reject(transaction.error);
    });
  } finally {
    database.close();
  }
}

/** Meteor makes the database at the first import. One that was made empty before that would be upgraded by it. */
async function openExisting(): Promise<IDBDatabase | undefined> {
  if (!(await databaseExists(DATABASE))) return undefined;
  return new Promise((resolve, reject) => {
    const request = indexedDB.open(DATABASE);
    // It was deleted a moment ago, and aborting keeps this request from making it anew.
    request.onupgradeneeded = () => request.transaction?.abort();
    request.onsuccess = () => resolve(request.result);
    request.onerror = () =>
      request.error?.name === 'AbortError' ? resolve(undefined) : reject(request.error);
  });
}
