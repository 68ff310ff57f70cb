import { tracksReads } from '../../../libraries/subscription-names.ts';
import { type Cleanup, describeTarget, type Effect, type Hindsight, stringLiteral } from '../effect.ts';
import { childrenOf, isObject, peek } from '../object-walk.ts';
import type { SourceNames } from '../source-names.ts';
import { exportedNameOf, liveUserOf, noteAttachment } from '../usage.ts';
import type { Ending } from './endings.ts';
import type { Retention } from './retention.ts';
import { standInFor } from './stand-ins.ts';
import { optionOf, type SubscribeCall, topicOf, watchedObjectOf } from './subscribe-call.ts';

const LONGEST_TOPIC = 60;
const NO_ENDING = 'Hotscope has found no way to end one subscription of this source.';
const SHARED_CALLBACK =
  'The same function is subscribed more than once, and its source would not tell them apart.';

/** What a library's file knows of a watcher, which has no source but what it reads. */
export interface Watcher {
  isActive(): boolean;
  /** What it depends on now. */
  dependencies(): object[];
}

interface Details {
  call: SubscribeCall;
  ending?: Ending;
  watcher?: Watcher;
}

/** The app may drop the handle that alone ends a subscription. Here that is kept for as long as the callback is. */
const byCallback = new WeakMap<object, Map<Subscription, Details>>();

/** Those that have not been seen to end. */
export function subscriptionsOf(callback: unknown): Subscription[] {
  return [...(byCallback.get(callback as object)?.keys() ?? [])];
}

/** A callback that a module has given to a store, an observable or an emitter. */
export class Subscription implements Effect {
  readonly kind = 'subscription';
  readonly label: string;
  private readonly callback: WeakRef<object>;
  private readonly parts: Effect[] = [];
  private retention?: Retention;
  private sourceTests: ((hindsight: Hindsight) => boolean)[] = [];

  /** It is made before the call, so that what the call starts can be part of it. */
  constructor(call: SubscribeCall) {
    this.label = labelOf(call);
    this.callback = new WeakRef(call.callback);
  }

  addPart(part: Effect): void {
    this.parts.push(part);
  }

  /** Where the callback is kept out of sight, it is taken to be with what the call started, such as a listener. */
  get retentionInParts(): Retention | undefined {
    const { parts } = this;
    if (parts.length === 0) return undefined;
    return { grew: true, isReliable: false, holds: () => parts.some((part) => part.isAlive()) };
  }

  /** The call has returned, and has subscribed. */
  begin(details: Details, retention: Retention | undefined): void {
    const { call, watcher } = details;
    byCallback.set(call.callback, (byCallback.get(call.callback) ?? new Map()).set(this, details));
    this.retention = retention;
    const watched = watchedObjectOf(call);
    // A watcher is tied to what it reads, and not to the library that it came from.
    const isTied = watched || !tracksReads(call.method, call.isMethod && !watcher);
    this.sourceTests = isTied ? [call.source, watched].filter(isObject).map(noteAttachment) : [];
    watcher?.dependencies().forEach(noteAttachment);
  }

  end(): void {
    byCallback.get(this.callback.deref() ?? {})?.delete(this);
  }

  get details(): Details | undefined {
    return byCallback.get(this.callback.deref() ?? {})?.get(this);
  }

  isSameAs(other: SubscribeCall): boolean {
    const call = this.details?.call;
    return (
      call?.source === other.source &&
      call.args.every((arg, at) => at > call.callbackAt || arg === other.args[at])
    );
  }

  isAlive(): boolean {
    const { details } = this;
    if (details && hasEnded(details, this.retention)) this.end();
    return this.details !== undefined;
  }

  lasts(hindsight: Hindsight): boolean {
    const { details, sourceTests } = this;
    if (sourceTests.length > 0 && sourceTests.every((test) => test(hindsight))) return true;
    return details !== undefined && tracesOf(details).some(hindsight.isStillHeld);
  }

  isNeeded(): boolean {
    return liveUserOf(this) !== undefined;
  }

  cleanup(names: SourceNames): Cleanup {
    const advice = `${NO_ENDING} Give it one, and call that in a dispose handler.`;
    return this.details?.ending?.cleanup(names) ?? { advice };
  }

  stop(): void {
    this.details?.ending?.end();
    this.end();
  }

  target(): unknown {
    return this.details?.call.source;
  }

  subject(): unknown {
    return standInFor(this.details?.ending?.handle);
  }

  whyUnstoppable(): string | undefined {
    const { call, ending } = this.details ?? {};
    if (!call || !ending) return NO_ENDING;
    const isTwin = (other: Subscription): boolean =>
      other !== this && other.isSameAs(call) && other.isAlive();
    return ending.handle === undefined && subscriptionsOf(call.callback).some(isTwin)
      ? SHARED_CALLBACK
      : undefined;
  }
}

function hasEnded({ call, ending, watcher }: Details, retention: Retention | undefined): boolean {
  const signal = optionOf(call, 'signal');
  return (
    peek(ending?.handle, 'closed') === true ||
    (signal instanceof AbortSignal && signal.aborted) ||
    (watcher ? !watcher.isActive() : retention?.holds() === false)
  );
}

/** The objects through which a watcher hangs on what it reads. If the live instance has one, the watcher lasts. */
function tracesOf({ call, ending, watcher }: Details): object[] {
  if (watcher) return watcher.dependencies();
  if (!tracksReads(call.method, call.isMethod) || !isObject(ending?.handle)) return [];
  return [call.callback, ...childrenOf(ending.handle)].filter(isObject);
}

function labelOf(call: SubscribeCall): string {
  const { source, isMethod, method } = call;
  const topic = topicOf(call);
  const name = isMethod ? exportedNameOf(source) || describeTarget(source) : 'Object';
  const receiver = name === 'Object' ? '' : `${name}.`;
  return `${receiver}${method}(${typeof topic === 'string' ? stringLiteral(topic.slice(0, LONGEST_TOPIC)) : '…'})`;
}
