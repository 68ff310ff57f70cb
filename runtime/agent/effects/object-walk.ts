// Looking into the app's objects must run none of its code, so these read data properties and never a getter.

const MOST_CHILDREN = 500;

export function isObject(value: unknown): value is object {
  return typeof value === 'function' || (typeof value === 'object' && value !== null);
}

/** A data property, also an inherited one. */
export function peek(object: unknown, name: PropertyKey): unknown {
  return Object.getOwnPropertyDescriptor(holderOf(object, name) ?? {}, name)?.value;
}

/** The object itself, or the prototype from which it has a property. */
export function holderOf(object: unknown, name: PropertyKey): object | undefined {
  let holder = object;
  while (isObject(holder) && !Object.hasOwn(holder, name)) holder = Object.getPrototypeOf(holder);
  return isObject(holder) ? holder : undefined;
}

/** Some proxies warn in the app's console when their keys are listed: a Vue component's, and the promise of Next's `params`. */
export function mindsListing(object: object): boolean {
  return object instanceof Promise || (Object.hasOwn(object, '_') && Object.hasOwn(object, '$el'));
}

export function childrenOf(value: object): unknown[] {
  try {
    if (value === window || value instanceof Node || ArrayBuffer.isView(value) || mindsListing(value))
      return [];
    if (value instanceof Set) return firstOf(Set.prototype.values.call(value));
    if (value instanceof Map) return firstOf(Map.prototype.entries.call(value)).flat();
    const keys = Array.isArray(value)
      ? firstOf(Array.prototype.keys.call(value))
      : Reflect.ownKeys(value).slice(0, MOST_CHILDREN);
    return keys.map((key) => Object.getOwnPropertyDescriptor(value, key)?.value);
  } catch {
    // Another origin's window, a revoked proxy, or a proxy around a collection.
    return [];
  }
}

export interface Bounds {
  depth: number;
  objects: number;
  /** Those that are not looked into. */
  closed?: ReadonlySet<unknown>;
}

/** The objects that `roots` lead to, breadth first, each with the number of references to it that were passed. */
export function walkFrom(roots: unknown[], bounds: Bounds): Map<unknown, number> {
  let level = roots.filter(isObject);
  const references = new Map<unknown, number>(level.map((root) => [root, 0]));
  for (let depth = 0; depth < bounds.depth; depth++) {
    const next: object[] = [];
    for (const parent of level) {
      if (references.size >= bounds.objects) return references;
      if (bounds.closed?.has(parent)) continue;
      for (const child of childrenOf(parent).filter(isObject)) {
        if (!references.has(child)) next.push(child);
        references.set(child, (references.get(child) ?? 0) + 1);
      }
    }
    level = next;
  }
  return references;
}

function firstOf<Item>(items: Iterable<Item>): Item[] {
  const first: Item[] = [];
  for (const item of items) if (first.push(item) === MOST_CHILDREN) break;
  return first;
}
