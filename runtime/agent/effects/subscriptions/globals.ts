import { guard } from '../../page/guard.ts';
import { watchSources } from './sources.ts';

let knownCount = 0;

/** Looks for sources among the globals, if their number has changed. */
export function lookAtGlobals(): void {
  const names = Object.keys(window);
  if (names.length === knownCount) return;
  knownCount = names.length;
  guard(() =>
    watchSources(names.map((name) => [name, Object.getOwnPropertyDescriptor(window, name)?.value])),
  );
}

/** Makes the next look a full one, since a global may have been given another value. */
export function recountGlobals(): void {
  knownCount = 0;
}
