/** What `defineStore` returns. In development it points to the Pinia in which it has made its store. */
interface UseStore {
  $id: string;
  _pinia?: object;
}

export function isUseStore(exported: unknown): exported is UseStore {
  return typeof exported === 'function' && typeof Reflect.get(exported, '$id') === 'string';
}

/** Pinia keeps that store, and hands it to every later definition with the same id. */
export function hasMadeStore(useStore: UseStore): boolean {
  return useStore._pinia !== undefined;
}
