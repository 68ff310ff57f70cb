import { guard } from './guard.ts';

/* eslint-disable @typescript-eslint/no-explicit-any -- these stand in for built-ins of every signature */

export interface Call {
  self: any;
  args: any[];
  /** The function through which the caller came in, at which to cut a stack trace. */
  entry: (...args: any[]) => unknown;
  /** Calls the built-in. What it throws must reach the caller. */
  proceed(args?: any[]): any;
}

/** Wraps a method in a proxy, which keeps its name, its length and its native `toString`. */
export function intercept(holder: object | undefined, name: string, around: (call: Call) => unknown): void {
  const original: unknown = holder && Reflect.get(holder, name);
  if (!holder || typeof original !== 'function') return;
  const apply = (target: typeof original, self: unknown, args: unknown[]): unknown =>
    around({ self, args, entry: apply, proceed: (given = args) => Reflect.apply(target, self, given) });
  Reflect.set(holder, name, new Proxy(original, { apply }));
}

/** Looks at each call of a method that has succeeded. */
export function afterCall(
  holder: object | undefined,
  name: string,
  look: (self: any, args: any[], result: any) => void,
): void {
  intercept(holder, name, ({ self, args, proceed }) => {
    const result = proceed();
    guard(() => look(self, args, result));
    return result;
  });
}

/** Looks at each object that a global class makes, for its subclasses too. */
export function afterConstruct(name: string, look: (made: any, args: any[]) => void): void {
  const original = Reflect.get(globalThis, name);
  if (typeof original !== 'function') return;
  const proxy = new Proxy(original, {
    construct(target, args, newTarget) {
      const made = Reflect.construct(target, args, newTarget);
      guard(() => look(made, args));
      return made;
    },
  });
  Reflect.set(globalThis, name, proxy);
  original.prototype.constructor = proxy;
}
