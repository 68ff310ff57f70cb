import { mayEndByItself } from '../../../libraries/subscription-names.ts';
import { guard } from '../../page/guard.ts';
import type { Call } from '../../page/intercept.ts';
import { captureStack } from '../../stacks/capture-stack.ts';
import { currentScope, runInScope, track } from '../ownership.ts';
import { noteUse } from '../usage.ts';
import { type Ending, findEnding } from './endings.ts';
import {
  type Addition,
  findRetention,
  referencesTo,
  type Retention,
  unnoted,
  withAdditionsNoted,
} from './retention.ts';
import { replaceMethod } from './stand-ins.ts';
import { optionOf, readSubscribeCall, type Subscribable, type SubscribeCall } from './subscribe-call.ts';
import { Subscription, subscriptionsOf, type Watcher } from './subscription.ts';
import { endingWith, endWithCallsOn, watchedHandle } from './unsubscribing.ts';

/** A subscribing call that has not returned yet. */
interface Attempt {
  call: SubscribeCall;
  subscription: Subscription;
  /** The live subscription of the same callback to the same thing, if there is one. */
  twin: Subscription | undefined;
  referencesBefore: number;
  additions: Addition[];
  watcher?: Watcher;
}

let attempt: Attempt | undefined;

/** For a library's file: the subscribing call that is under way has made a watcher. */
export function noteWatcher(method: RegExp, describe: () => Watcher): void {
  if (attempt && method.test(attempt.call.method)) attempt.watcher ??= describe();
}

/** Follows a call of a function that may subscribe. The source gets the app's own callback, never a wrapper. */
export function subscribing(target: Subscribable, { args, proceed, entry }: Call): unknown {
  const scope = currentScope();
  const current = scope && ourWork(() => prepare(readSubscribeCall(target, args)));
  if (!current) return proceed();

  const outer = attempt;
  attempt = current;
  let result: unknown;
  try {
    result = runInScope({ ...scope, partOf: current.subscription }, () =>
      withAdditionsNoted(current.additions, proceed),
    );
  } finally {
    attempt = outer;
  }
  return ourWork(() => conclude(current, result, entry)) ?? result;
}

function ourWork<Result>(work: () => Result): Result | undefined {
  return unnoted(() => guard(work));
}

function prepare(call: SubscribeCall | undefined): Attempt | undefined {
  if (!call) return undefined;
  const twin = subscriptionsOf(call.callback).find((other) => other.isAlive() && other.isSameAs(call));
  const referencesBefore = twin ? referencesTo(call.callback, call.source) : 0;
  return { call, subscription: new Subscription(call), twin, referencesBefore, additions: [] };
}

/** Returns what the app gets in place of `result`, if that is a function whose call we have to see. */
function conclude(
  { call, subscription, twin, referencesBefore, additions, watcher }: Attempt,
  result: unknown,
  entry: Call['entry'],
): unknown {
  const retention =
    findRetention(call.callback, call.source, referencesBefore, additions) ?? subscription.retentionInParts;
  const ending = findEnding(call, result);
  if (!canBeFollowed(call, ending, retention, watcher)) return undefined;

  // Many sources ignore a duplicate. The one subscription is then this module's too.
  const isDuplicate = twin !== undefined && !watcher && !retention?.grew;
  const made = isDuplicate ? twin : subscription;
  if (!watchHandleMethods(made, ending) && !retention) return undefined;
  noteUse(made);
  if (!isDuplicate) {
    subscription.begin({ call, ending, watcher }, retention);
    endWithCallsOn(call.source, subscription);
    track(subscription, captureStack(entry));
  }
  return typeof ending?.handle === 'function' ? watchedHandle(ending.handle, made) : undefined;
}

/** A subscription whose end might pass unseen would be taken for a leak. */
function canBeFollowed(
  call: SubscribeCall,
  ending: Ending | undefined,
  retention: Retention | undefined,
  watcher: Watcher | undefined,
): boolean {
  if (watcher || retention?.isReliable) return true;
  if (!ending || /once/i.test(call.method) || optionOf(call, 'once')) return false;
  return retention !== undefined || !mayEndByItself(call.method);
}

/** Returns false for a handle that does not let us see its use. */
function watchHandleMethods(subscription: Subscription, ending: Ending | undefined): boolean {
  const { handle, methods = [] } = ending ?? {};
  if (methods.length === 0) return true;
  endWithCallsOn(handle as object, subscription);
  return methods.every((name) =>
    replaceMethod(handle as object, name, endingWith(new WeakRef(handle as object))),
  );
}
