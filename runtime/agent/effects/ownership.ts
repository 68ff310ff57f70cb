import { captureStack } from '../stacks/capture-stack.ts';
import type { Effect } from './effect.ts';

/** One instance of a module, as the owner of what it starts. */
export interface Owner {
  readonly module: string;
  readonly disposed: boolean;
  /** `stacks` are where the effect was made, and where the callback that made it was first scheduled. */
  adopt(effect: Effect, stacks: string[]): void;
  abandon(effect: Effect): void;
}

/** On whose behalf code is running. */
export interface Scope {
  owner: Owner;
  /** The stack at which the module scheduled the first callback that led here. */
  scheduledAt?: string;
  /** The timers whose callbacks led here, by the line that set them. */
  timers?: ReadonlyMap<string, object>;
}

type Callback = (...args: never[]) => unknown;

let current: Scope | undefined;

export function currentScope(): Scope | undefined {
  return current;
}

/** Returns the call that leaves the scope again. */
export function enterScope(scope: Scope | undefined): () => void {
  const outer = current;
  current = scope;
  return () => (current = outer);
}

export function runInScope<Result>(scope: Scope | undefined, work: () => Result): Result {
  const leave = enterScope(scope);
  try {
    return work();
  } finally {
    leave();
  }
}

/** Makes a callback run on behalf of whoever is running now. Anything but a function passes unchanged. */
export function bindScope<Value>(callback: Value, scope = current): Value {
  if (!scope || typeof callback !== 'function') return callback;
  return function (this: unknown, ...args: never[]) {
    return runInScope(scope, () => Reflect.apply(callback as Callback, this, args));
  } as Value;
}

/** Gives an effect to the module that is running, if one is. */
export function track(effect: Effect, stack?: string): void {
  current?.owner.adopt(effect, [stack ?? captureStack(), current.scheduledAt ?? '']);
}
