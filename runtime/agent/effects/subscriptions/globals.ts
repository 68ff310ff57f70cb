import { guard } from '../../page/guard.ts';
import { followsImportsOf } from './imports.ts';
import { watchSources } from './sources.ts';

/** Listing the globals is too slow for each of thousands of modules, and those that set one tend to run first. */
const MOST_LOOKS_IN_ONE_GO = 200;

let looks = 0;
let knownCount = 0;

/** Looks for sources that are globals. Call it when the module `id` starts, and when it returns to its importer. */
export function lookAtGlobals(id: string): void {
  if (looks === MOST_LOOKS_IN_ONE_GO || !followsImportsOf(id)) return;
  if (looks++ === 0) void startAfreshLater();
  const names = Object.keys(window);
  if (names.length === knownCount) return;
  knownCount = names.length;
  guard(() =>
    watchSources(names.map((name) => [name, Object.getOwnPropertyDescriptor(window, name)?.value])),
  );
}

/** By `await`, which no library can fake. */
async function startAfreshLater(): Promise<void> {
  await undefined;
  looks = knownCount = 0;
}
