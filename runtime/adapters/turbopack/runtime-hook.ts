import { afterCall } from '../../agent/page/intercept.ts';
import { natives } from '../../agent/page/natives.ts';
import { trapAssignment } from '../../agent/page/traps.ts';
import type { Context, HotState, TurbopackModule } from './turbopack-runtime.ts';

/** The runtime's private parts, as its first module is about to run. */
export interface CaughtRuntime {
  states: WeakMap<TurbopackModule, HotState>;
  first: Context;
}

/**
 * Turbopack has no hook, and exposes nothing. But just before it runs a module it stores that module's hot state in a
 * WeakMap, or in earlier releases a Map, and then makes its context. So their `set` is wrapped until the first such
 * state passes, and the context is caught as it is given its `m`. Returns the call that ends the wait.
 */
export function catchRuntime(onCaught: (runtime: CaughtRuntime) => void): () => void {
  let isWaiting = true;
  const release = (): void => {
    isWaiting = false;
    for (const unwrap of wraps) unwrap();
  };
  const wraps = [WeakMap, Map].map(({ prototype }) =>
    watchSet(prototype, (states, module, state) => {
      if (!isWaiting || !isHotState(state)) return;
      release();
      catchContext(module, (first) => onCaught({ states, first }));
    }),
  );
  return release;
}

/** Returns the call that puts the built-in back, unless the page has wrapped it since. */
function watchSet(
  prototype: object,
  look: (map: CaughtRuntime['states'], key: TurbopackModule, value: unknown) => void,
): () => void {
  const builtIn = Reflect.get(prototype, 'set');
  afterCall(prototype, 'set', (map, [key, value]) => look(map, key, value));
  const wrapped = Reflect.get(prototype, 'set');
  return () => Reflect.get(prototype, 'set') === wrapped && Reflect.set(prototype, 'set', builtIn);
}

function isHotState(value: unknown): boolean {
  return Object.hasOwn(Object(value), 'selfAccepted') && Array.isArray((value as HotState).disposeHandlers);
}

function catchContext(module: TurbopackModule, onContext: (context: Context) => void): void {
  const untrap = trapAssignment(Object.prototype, 'm', (value, receiver) => {
    if (value !== module) return;
    untrap();
    if ((receiver as Context).M instanceof Map) onContext(receiver as Context);
  });
  // Before Next 15.5 a context is an object literal, which no trap hears of.
  natives.queueMicrotask(untrap);
}
