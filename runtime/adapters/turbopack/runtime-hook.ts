import { guard } from '../../agent/page/guard.ts';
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
 * WeakMap, and then makes its context. So `WeakMap.prototype.set` is wrapped until the first such state passes, and
 * the context is caught as it is given its `m`. Returns the call that ends the wait.
 */
export function catchRuntime(onCaught: (runtime: CaughtRuntime) => void): () => void {
  const { set } = WeakMap.prototype;
  const release = (): void => {
    if (WeakMap.prototype.set === watching) WeakMap.prototype.set = set;
  };
  let isCaught = false;
  const watching = new Proxy(set, {
    apply(target, states, [module, state]) {
      if (!isCaught && guard(() => isHotState(state))) {
        isCaught = true;
        release();
        catchContext(module, (first) => onCaught({ states, first }));
      }
      return target.call(states, module, state);
    },
  });
  WeakMap.prototype.set = watching;
  return release;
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
