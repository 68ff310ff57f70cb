const MOST_EXPORTS = 100;

/** The names on a module's `exports`. It calls no getter. */
export function exportNames(exports: unknown): string[] {
  // A CommonJS module may export one value that has no names: a function, a string.
  if (typeof exports !== 'object' || exports === null || Array.isArray(exports)) return ['default'];
  return Object.getOwnPropertyNames(exports)
    .filter((name) => name !== '__esModule')
    .slice(0, MOST_EXPORTS);
}
