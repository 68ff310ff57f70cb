const MOST_EXPORTS = 500;

export type Exports = Map<string, unknown>;

/** A module's exports by name. One that cannot be read yet, as in a cycle, is left out. */
export function readExports(exports: unknown): Exports {
  if (exports === undefined) return new Map();
  // A CommonJS module may export one value that has no names.
  if (typeof exports !== 'object' || exports === null || Array.isArray(exports))
    return new Map([['default', exports]]);
  const values: Exports = new Map();
  for (const name of Reflect.ownKeys(exports).slice(0, MOST_EXPORTS)) {
    try {
      if (typeof name === 'string' && name !== '__esModule') values.set(name, Reflect.get(exports, name));
    } catch {
      // Its module has not reached it.
    }
  }
  return values;
}
