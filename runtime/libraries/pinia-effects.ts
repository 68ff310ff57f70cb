import { isExports, watchProvided } from '../agent/effects/subscriptions/sources.ts';
import { makeStandIn } from '../agent/effects/subscriptions/stand-ins.ts';

/** A module exports no Pinia store, only the function that `defineStore` returns, which makes it on first use. */
export function recognizePinia(exports: object): boolean {
  if (!Object.hasOwn(exports, 'createPinia') || !isExports(exports)) return false;
  const defineStore: unknown = Reflect.get(exports, 'defineStore');
  if (typeof defineStore === 'function')
    makeStandIn(defineStore, (defining) =>
      makeStandIn(defining.proceed(), (using) => watchProvided(using.proceed())),
    );
  return false;
}
