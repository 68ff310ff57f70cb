import { isObject, walkFrom } from '../object-walk.ts';

// Where a source keeps a callback. Seeing it there shows that a call subscribed, and seeing it gone shows that the
// subscription has ended, by whatever means.

type Collection = Set<unknown> | Map<unknown, unknown> | unknown[];

/** Something that was put into a collection. */
export interface Addition {
  collection: Collection;
  entry: object;
  /** False for a duplicate that a set or a map took no notice of. */
  grew: boolean;
}

export interface Retention {
  /** Whether the callback was seen to be added, as against being there already. */
  grew: boolean;
  /**
   * Whether the place is sure to be the source's list. An array that we saw filled may have been a scratch one,
   * or be replaced by a copy.
   */
  isReliable: boolean;
  holds(): boolean;
}

const SOURCE_BOUNDS = { depth: 5, objects: 1000 };
const ENTRY_BOUNDS = { depth: 2, objects: 30 };
const MOST_ADDITIONS = 100;

const ADDERS = [
  [Set.prototype, 'add'],
  [Map.prototype, 'set'],
  [Array.prototype, 'push'],
] as const;

let additions: Addition[] | undefined;

/**
 * Notes in `found` what `work` puts into any collection: a list in a closure or a private field shows in no other way.
 * The three methods are wrapped for that long only.
 */
export function withAdditionsNoted<Result>(found: Addition[], work: () => Result): Result {
  const restorers = ADDERS.map(([prototype, name]) => {
    const original = Reflect.get(prototype, name);
    Reflect.set(prototype, name, new Proxy(original, { apply: noteAddition }));
    return () => Reflect.set(prototype, name, original);
  });
  try {
    return noting(found, work);
  } finally {
    restorers.forEach((restore) => restore());
  }
}

/** For our own work inside another subscribing call, which handles the same callback. */
export function unnoted<Result>(work: () => Result): Result {
  return noting(undefined, work);
}

function noting<Result>(found: Addition[] | undefined, work: () => Result): Result {
  const outer = additions;
  additions = found;
  try {
    return work();
  } finally {
    additions = outer;
  }
}

function noteAddition(add: () => unknown, collection: Collection, args: unknown[]): unknown {
  const found = additions;
  const entry = args.findLast(isObject);
  if (!found || !entry || found.length === MOST_ADDITIONS) return Reflect.apply(add, collection, args);
  const before = sizeOf(collection);
  const result = unnoted(() => Reflect.apply(add, collection, args));
  found[found.length] = { collection, entry, grew: sizeOf(collection) !== before };
  return result;
}

function sizeOf(collection: Collection): number {
  return Array.isArray(collection) ? collection.length : collection.size;
}

/** How often a source's own properties lead to a callback. */
export function referencesTo(callback: object, source: object): number {
  return walkFrom([source], SOURCE_BOUNDS).get(callback) ?? 0;
}

/** Undefined if the callback is kept out of sight, or not at all. `before` is `referencesTo` before the call. */
export function findRetention(
  callback: object,
  source: object,
  before: number,
  found: Addition[],
): Retention | undefined {
  const references = referencesTo(callback, source);
  if (references > 0) return inSource(new WeakRef(callback), new WeakRef(source), references > before);
  const places = found.filter(
    ({ collection, entry }) => has(collection, entry) && walkFrom([entry], ENTRY_BOUNDS).has(callback),
  );
  if (places.length === 0) return undefined;
  return {
    grew: places.some(({ grew }) => grew),
    isReliable: places.some(({ collection }) => !Array.isArray(collection)),
    holds: inAnyOf(places.map(({ collection, entry }) => [new WeakRef(collection), new WeakRef(entry)])),
  };
}

function inSource(callback: WeakRef<object>, source: WeakRef<object>, grew: boolean): Retention {
  return {
    grew,
    isReliable: true,
    holds: () => referencesTo(callback.deref() ?? {}, source.deref() ?? {}) > 0,
  };
}

function inAnyOf(places: [WeakRef<Collection>, WeakRef<object>][]): () => boolean {
  return () =>
    places.some(([place, entry]) => {
      const collection = place.deref();
      // Redux, for one, replaces its list with a copy.
      return !collection || has(collection, entry.deref());
    });
}

function has(collection: Collection, entry: unknown): boolean {
  if (Array.isArray(collection)) return collection.includes(entry);
  if (collection instanceof Map) return collection.has(entry) || [...collection.values()].includes(entry);
  return collection instanceof Set && collection.has(entry);
}
