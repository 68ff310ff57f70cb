import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';

/** The checkout or the installed package, whether this code runs from source or from a bundle. It is also the extension. */
export const PACKAGE_ROOT = dirname(createRequire(import.meta.url).resolve('hotscope/package.json'));

export function builtFile(name: string): string {
  return join(PACKAGE_ROOT, 'dist', name);
}
