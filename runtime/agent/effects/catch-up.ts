import { stayOutermost, stayOutermostOfUsual } from './outermost.ts';
import { lookAtGlobals, recountGlobals } from './subscriptions/globals.ts';
import { followsImportsOf } from './subscriptions/imports.ts';

/** A close look is too slow for each of an app's thousands of modules, and those that set the page up tend to run first. */
const FIRST_CLOSE_LOOKS = 200;
const LATER_CLOSE_LOOKS_EVERY = 200;

let looks = 0;

/**
 * The code that ran last may have wrapped the built-ins, or have set a global.
 * Call it when the module `id` starts, and when it returns to its importer.
 */
export function catchUpWithPage(id: string): void {
  if (!followsImportsOf(id)) return stayOutermost();
  if (looks++ === 0) void startAfreshLater();
  if (looks > FIRST_CLOSE_LOOKS && looks % LATER_CLOSE_LOOKS_EVERY !== 0) return stayOutermostOfUsual();
  stayOutermost();
  lookAtGlobals();
}

/** By `await`, which no library can fake. */
async function startAfreshLater(): Promise<void> {
  await undefined;
  looks = 0;
  recountGlobals();
}
