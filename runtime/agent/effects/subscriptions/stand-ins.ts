import type { Call } from '../../page/intercept.ts';
import { holderOf } from '../object-walk.ts';

// A stand-in is a proxy for one of the app's functions. A function has one at most, so that two references to
// it stay equal.

const standIns = new WeakMap<object, object>();
const originals = new WeakMap<object, object>();

/** Gives the stand-in that a function has already, if it has one. */
export function makeStandIn(original: object, around: (call: Call) => unknown): object {
  if (standIns.has(original) || originals.has(original)) return standInFor(original);
  const apply = (target: () => unknown, self: unknown, args: unknown[]): unknown =>
    around({ self, args, entry: apply, proceed: (given = args) => Reflect.apply(target, self, given) });
  const standIn = new Proxy(original as () => unknown, { apply });
  standIns.set(original, standIn);
  originals.set(standIn, original);
  return standIn;
}

/** Puts a stand-in where an object has a method, or inherits it from. Returns whether that was allowed. */
export function replaceMethod(object: object, name: string, around: (call: Call) => unknown): boolean {
  const holder = holderOf(object, name);
  const { value, writable } = (holder && Object.getOwnPropertyDescriptor(holder, name)) ?? {};
  if (!holder || typeof value !== 'function' || !writable) return false;
  return originals.has(value) || Reflect.defineProperty(holder, name, { value: makeStandIn(value, around) });
}

/** Keeps a function from getting one. */
export function exempt(original: object): void {
  standIns.set(original, original);
}

export function standInFor<Value>(value: Value): Value {
  return (standIns.get(value as object) as Value | undefined) ?? value;
}

export function originalOf<Value>(value: Value): Value {
  return (originals.get(value as object) as Value | undefined) ?? value;
}
