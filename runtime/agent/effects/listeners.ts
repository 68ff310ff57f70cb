import { guard } from '../page/guard.ts';
import { intercept } from '../page/intercept.ts';
import { natives } from '../page/natives.ts';
import { noteLoadListener } from '../registrations.ts';
import { captureStack } from '../stacks/capture-stack.ts';
import { type Cleanup, describeTarget, type Effect, stringLiteral } from './effect.ts';
import { canStillFire, isForPageLoad, noteListening } from './event-targets.ts';
import { isObject, peek } from './object-walk.ts';
import { afterEnd, aroundStart, type Holder, type StartingCall } from './outermost.ts';
import { bindScope, currentScope, type Owner, track } from './ownership.ts';
import type { SourceNames } from './source-names.ts';
import { originalOf } from './subscriptions/stand-ins.ts';
import { liveUserOf, noteUse } from './usage.ts';

/** The browser has the methods on the first. Libraries put their wrappers on any of these. */
const HOLDERS: Holder[] = [() => EventTarget.prototype, () => Node.prototype, () => window, () => document];

interface Options {
  capture: boolean;
  once: boolean;
  signal?: AbortSignal;
}

/** A call that adds or removes a listener, in any spelling. */
interface Listening extends Options {
  target: EventTarget;
  type: string;
  listener: object;
}

/** Each registration that the app has made, in a module or not, so that a duplicate is known as one. */
const registrations = new WeakMap<object, WeakMap<EventTarget, Map<string, Registration>>>();

const observers: ((listening: Listening) => void)[] = [];

class Registration {
  ended = false;
  /** Whether code that is no module's has asked for it too. */
  isShared = false;
  owner?: WeakRef<Owner>;
  effect?: Effect;
  /** Takes away the listener by which a `once` is seen to fire. */
  unwatch?: () => void;
  /** What the browser was given in place of a listener for the page's load. */
  bound?: EventListener;
  private readonly signal?: WeakRef<AbortSignal>;

  constructor(signal: AbortSignal | undefined) {
    this.signal = signal && new WeakRef(signal);
    if (signal?.aborted) this.ended = true;
    else if (signal)
      natives.addEventListener.call(signal, 'abort', () => (this.ended = true), { once: true });
  }

  get active(): boolean {
    return !this.ended && !this.signal?.deref()?.aborted;
  }
}

/** Tracks event listeners. The browser is given the app's own listener, except where we follow one for the page's load. */
export function watchListeners(): void {
  // A method that we watch as a store's may be a listener too, and be added before that and removed after.
  for (const name of ['addEventListener', 'removeEventListener']) {
    intercept(EventTarget.prototype, name, ({ args, proceed }) =>
      proceed(args.length > 1 ? args.with(1, originalOf(args[1])) : args),
    );
  }
  for (const holder of HOLDERS) {
    aroundStart(holder, 'addEventListener', (call) => add(call, call.args, 'addEventListener'));
    afterEnd(holder, 'removeEventListener', remove);
  }
  const mediaQueries: Holder = () => MediaQueryList.prototype;
  aroundStart(mediaQueries, 'addListener', (call) => add(call, ['change', call.args[0]], 'addListener'));
  afterEnd(mediaQueries, 'removeListener', (self, [listener]) => remove(self, ['change', listener]));
}

/** Calls `look` for each listener that is added, in the scope of the code that adds it. */
export function onListenerAdded(look: (listening: Listening) => void): void {
  observers.push(look);
}

function add({ self, args: given, proceed, entry }: StartingCall, args: unknown[], method: string): unknown {
  const listening = guard(() => readCall(self, args));
  if (!listening) return proceed();
  // Before the app's listener, which may stop later ones from running.
  const registration = guard(() => prepare(listening));
  const result = proceed(registration?.bound ? given.with(1, registration.bound) : given);
  guard(() => registration && confirm(registration, listening, method, entry));
  for (const look of observers) guard(() => look(listening));
  return result;
}

function remove(self: unknown, args: unknown[]): void {
  const listening = readCall(self, args);
  const registration = listening && find(listening);
  if (!registration) return;
  registration.ended = true;
  registration.unwatch?.();
  if (registration.bound)
    listening.target.removeEventListener(listening.type, registration.bound, listening.capture);
}

function find(listening: Listening): Registration | undefined {
  return registrations.get(listening.listener)?.get(listening.target)?.get(keyOf(listening));
}

function prepare(listening: Listening): Registration {
  const existing = find(listening);
  if (existing?.active) return existing;
  const { target, type, listener, capture, once, signal } = listening;
  const registration = new Registration(signal);
  const scope = currentScope();
  // A module that waits for the page in its first run starts at once in a later one, and the two must be compared.
  if (scope && typeof listener === 'function' && isForPageLoad(target, type, capture)) {
    registration.bound = bindScope(listener as EventListener, { ...scope, afterLoadEvent: true });
    noteLoadListener(type);
  }
  if (once) watchOnce(registration, new WeakRef(target), type, capture);
  return registration;
}

/** The call has succeeded. */
function confirm(
  registration: Registration,
  listening: Listening,
  method: string,
  entry: StartingCall['entry'],
): void {
  const { target, listener } = listening;
  const byTarget = registrations.get(listener) ?? new WeakMap<EventTarget, Map<string, Registration>>();
  const byKey = byTarget.get(target) ?? new Map<string, Registration>();
  registrations.set(listener, byTarget.set(target, byKey.set(keyOf(listening), registration)));

  const owner = currentScope()?.owner;
  if (!owner) return void (registration.isShared = true);
  noteUse(registration);
  const lasts = noteListening(target);
  const previous = registration.owner?.deref();
  // The browser ignores a duplicate. If the first adder is gone, the one listener is now this module's.
  if (registration.isShared || previous?.disposed === false) return;
  if (registration.effect) previous?.abandon(registration.effect);
  registration.owner = new WeakRef(owner);
  registration.effect = new ListenerEffect(registration, listening, method, lasts);
  track(registration.effect, captureStack(entry));
}

function watchOnce(
  registration: Registration,
  target: WeakRef<EventTarget>,
  type: string,
  capture: boolean,
): void {
  const onFired = (): boolean => (registration.ended = true);
  natives.addEventListener.call(target.deref(), type, onFired, { capture, once: true, passive: true });
  registration.unwatch = () => natives.removeEventListener.call(target.deref(), type, onFired, capture);
}

class ListenerEffect implements Effect {
  readonly kind = 'listener';
  readonly label: string;
  private readonly where: string;
  private readonly type: string;
  private readonly capture: boolean;
  private readonly weakTarget: WeakRef<EventTarget>;
  private readonly listener: WeakRef<object>;

  constructor(
    private readonly registration: Registration,
    { target, type, listener, capture }: Listening,
    private readonly method: string,
    readonly lasts: Effect['lasts'],
  ) {
    this.where = describeTarget(target);
    this.label = `${type} on ${this.where}`;
    this.type = type;
    this.capture = capture;
    this.weakTarget = new WeakRef(target);
    this.listener = new WeakRef(listener);
  }

  cleanup(names: SourceNames): Cleanup {
    const { where, method, type, capture } = this;
    const { receiver, args: written } = names.call(method);
    const target = where === 'window' || where === 'document' ? where : (receiver ?? names.unused('target'));
    const leading = method === 'addListener' ? [] : [stringLiteral(type)];
    const listener = written[leading.length] ?? names.unused('listener');
    const args = [...leading, listener, ...(capture ? ['true'] : [])].join(', ');
    return {
      keep: `${target}.${method}(${args})`,
      undo: `${target}.${method.replace('add', 'remove')}(${args})`,
    };
  }

  isAlive(): boolean {
    const { registration, type, capture } = this;
    return registration.active && this.subject() !== undefined && canStillFire(this.target(), type, capture);
  }

  isNeeded(): boolean {
    return this.registration.isShared || liveUserOf(this.registration) !== undefined;
  }

  stop(): void {
    const listener = (this.subject() ?? null) as EventListener | null;
    this.target()?.removeEventListener(this.type, listener, this.capture);
  }

  subject(): object | undefined {
    return this.listener.deref();
  }

  target(): EventTarget | undefined {
    return this.weakTarget.deref();
  }
}

function readCall(self: unknown, [type, listener, options]: unknown[]): Listening | undefined {
  const target = self ?? window;
  if (!(target instanceof EventTarget) || isObject(type) || !isObject(listener)) return undefined;
  return { target, type: String(type), listener: originalOf(listener), ...readOptions(options) };
}

/** Reads no getter: feature tests count on the browser alone doing that. */
function readOptions(given: unknown): Options {
  if (!isObject(given)) return { capture: Boolean(given), once: false };
  // An AbortController is a common shorthand for `{ signal }`.
  const signal = given instanceof AbortController ? given.signal : peek(given, 'signal');
  return {
    capture: Boolean(peek(given, 'capture')),
    once: Boolean(peek(given, 'once')),
    signal: signal instanceof AbortSignal ? signal : undefined,
  };
}

function keyOf({ type, capture }: Listening): string {
  return `${capture} ${type}`;
}
