import { isObject, peek } from '../object-walk.ts';

/** A call that may subscribe, taken apart. */
export interface SubscribeCall {
  /** The store or emitter; for a plain function, the exports of its module. */
  source: object;
  isMethod: boolean;
  method: string;
  /** All the names of that function, as `on` is often `addListener` too. */
  aliases: string[];
  args: unknown[];
  /** The last function among the arguments, or an observer. */
  callback: object;
  callbackAt: number;
}

export type Subscribable = Pick<SubscribeCall, 'source' | 'isMethod' | 'method' | 'aliases'>;

/** Undefined for a call that passes no callback. */
export function readSubscribeCall(target: Subscribable, args: unknown[]): SubscribeCall | undefined {
  const lastFunctionAt = args.findLastIndex((arg) => typeof arg === 'function');
  const callbackAt =
    lastFunctionAt === -1 && typeof peek(args[0], 'next') === 'function' ? 0 : lastFunctionAt;
  return callbackAt === -1
    ? undefined
    : { ...target, args, callback: args[callbackAt] as object, callbackAt };
}

/** "tick" in `on('tick', f)`. */
export function topicOf({ args: [first], callbackAt }: SubscribeCall): unknown {
  return callbackAt > 0 && !isObject(first) ? first : undefined;
}

/** `state` in `subscribe(state, f)`. */
export function watchedObjectOf({ args: [first], callbackAt }: SubscribeCall): object | undefined {
  return callbackAt > 0 && typeof first === 'object' && first !== null ? first : undefined;
}

/** One of the options that follow the callback. */
export function optionOf({ args, callbackAt }: SubscribeCall, name: string): unknown {
  return peek(args[callbackAt + 1], name);
}
