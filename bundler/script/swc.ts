import { createRequire } from 'node:module';
import type * as Swc from '@swc/core';

let loaded: typeof Swc | undefined;

/** Loaded at its first use, so that an app in plain JavaScript starts without it. */
export function swc(): typeof Swc {
  return (loaded ??= createRequire(import.meta.url)('@swc/core') as typeof Swc);
}
