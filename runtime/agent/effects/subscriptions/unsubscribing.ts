import { guard } from '../../page/guard.ts';
import type { Call } from '../../page/intercept.ts';
import { isObject } from '../object-walk.ts';
import { makeStandIn, originalOf } from './stand-ins.ts';
import { topicOf } from './subscribe-call.ts';
import { type Subscription, subscriptionsOf } from './subscription.ts';

/** By their source, and by their handle. */
const byReceiver = new WeakMap<object, Set<Subscription>>();

export function endWithCallsOn(receiver: object, subscription: Subscription): void {
  byReceiver.set(receiver, (byReceiver.get(receiver) ?? new Set()).add(subscription));
}

/** Follows a function such as `off`. `home` is where it was found, for a call that has no `this`. */
export function endingWith(home: WeakRef<object>): (call: Call) => unknown {
  return ({ self, args, proceed }) => {
    guard(() => endMatching(isObject(self) ? self : (home.deref() ?? {}), args));
    return proceed();
  };
}

/** What the app gets for a function that ends a subscription. One subscribing call may pass on another's. */
export function watchedHandle(handle: object, subscription: Subscription): object {
  const original = originalOf(handle);
  endWithCallsOn(original, subscription);
  return makeStandIn(original, ({ proceed }) => {
    for (const each of byReceiver.get(original) ?? []) each.end();
    return proceed();
  });
}

/** In doubt a subscription counts as ended: a leak that is missed does less harm than a false one. */
function endMatching(receiver: object, args: unknown[]): void {
  const own = byReceiver.get(receiver) ?? new Set();
  // Taken off their object, `on` and `off` no longer show that they belong together.
  const detached = args
    .flatMap(subscriptionsOf)
    .filter(({ details }) => !details?.call.isMethod || !byReceiver.has(receiver));
  for (const subscription of [...own, ...detached]) {
    if (isMeant(subscription, receiver, args)) subscription.end();
    if (!subscription.details) own.delete(subscription);
  }
}

function isMeant({ details }: Subscription, receiver: object, args: unknown[]): boolean {
  if (!details) return false;
  const { call, ending } = details;
  if (ending?.handle !== undefined && [receiver, ...args].includes(ending.handle)) return true;
  const [topic, [first]] = [topicOf(call), args];
  const namesTopic = first !== undefined && !isObject(first) && first !== null;
  if (namesTopic && !namesOf(first).some((name) => namesOf(topic).includes(name))) return false;
  const callbacks = args.filter((arg) => typeof arg === 'function');
  if (callbacks.length > 0) return callbacks.some((callback) => call.args.includes(callback));
  // Such as an observer, or the context that a callback was given with.
  const objects = args.filter(isObject);
  return objects.length === 0 || objects.some((object) => call.args.includes(object));
}

/** Some emitters take several events in one string. */
function namesOf(topic: unknown): unknown[] {
  return typeof topic === 'string' ? topic.split(/[\s,]+/) : [topic];
}
