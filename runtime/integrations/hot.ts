import type { HotModule } from '../modules/hot/hot-api.ts';
import { RunningModule } from './running-module.ts';

// `hotscope/hot`, for library authors. Both helpers do nothing in production, and where there is no `onRequire`.

declare const module: HotModule | undefined;

const running =
  typeof module === 'object' && typeof module.hot?.onRequire === 'function'
    ? new RunningModule(module, 'hotscope/hot')
    : undefined;

/**
 * Has `undo` called when the module that is running now is replaced. Call it from a library function that
 * starts something on its caller's behalf. Returns false if no module's top-level code is running.
 */
export function disposeWithCaller(undo: () => void): boolean {
  if (typeof undo !== 'function') throw new TypeError('disposeWithCaller() needs a function');
  const hot = running?.current?.hot;
  hot?.dispose(undo);
  return hot !== undefined;
}

/**
 * Has the module that is running now accept its own updates, if it turns out to export nothing: no importer
 * can then be left with a stale value. Returns false if no module's top-level code is running.
 */
export function acceptCaller(): boolean {
  const caller = running?.current;
  if (caller) running?.afterRun(caller, () => exportsNothing(caller) && caller.hot?.accept());
  return caller !== undefined;
}

function exportsNothing({ exports }: HotModule): boolean {
  if (typeof exports !== 'object' || exports === null) return exports === undefined;
  const isPlain = [null, Object.prototype].includes(Object.getPrototypeOf(exports));
  return isPlain && Object.keys(exports).every((name) => name === '__esModule');
}
