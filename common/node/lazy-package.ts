import { createRequire } from 'node:module';

/** Returns a function that gives a CommonJS package, and loads it at its first call, so that a start need not wait for it. */
export function lazyPackage<Exports>(name: string): () => Exports {
  let loaded: Exports | undefined;
  return () => (loaded ??= createRequire(import.meta.url)(name) as Exports);
}
