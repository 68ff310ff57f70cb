import { guard } from '../page/guard.ts';
import { afterCall, intercept } from '../page/intercept.ts';
import { natives } from '../page/natives.ts';
import { describeTarget, type Effect, stringLiteral } from './effect.ts';
import { currentScope, type Owner, track } from './ownership.ts';

/** Targets that the browser keeps alive for as long as they have listeners. */
const LASTING_TARGETS =
  /^(Window|MediaQueryList|VisualViewport|ServiceWorkerContainer|ScreenOrientation|Navigation|MediaDevices)$/;
const FIRED_ONCE_BY_LOAD = new Set(['load', 'DOMContentLoaded', 'readystatechange']);

/** Each registration that the browser holds, whoever made it, so that a duplicate is known as one. */
const registrations = new WeakMap<object, WeakMap<EventTarget, Map<string, Registration>>>();
/** The last module instance to listen on each target. */
const lastListeners = new WeakMap<EventTarget, WeakRef<Owner>>();
/** Targets that have outlived a module instance, as a later one listening on them shows. */
const sharedTargets = new WeakSet<EventTarget>();

class Registration {
  ended = false;
  owner?: WeakRef<Owner>;
  effect?: Effect;
  /** Takes away the listener by which a `once` is seen to fire. */
  unwatch?: () => void;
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

interface Options {
  capture: boolean;
  once: boolean;
  signal?: AbortSignal;
}

/** Tracks event listeners. The browser is given the app's own listener, never a wrapper. */
export function watchListeners(): void {
  intercept(EventTarget.prototype, 'addEventListener', ({ self, args: [type, listener, given], proceed }) => {
    // Before the app's listener, which may stop later ones from running.
    const confirm = guard(() => prepare(self ?? window, type, listener, given));
    const result = proceed();
    guard(() => confirm?.());
    return result;
  });
  afterCall(EventTarget.prototype, 'removeEventListener', (self, [type, listener, given]) => {
    if (!isListener(listener) || typeof type !== 'string') return;
    const byKey = registrations.get(listener)?.get(self ?? window);
    const key = keyOf(type, readOptions(given));
    const registration = byKey?.get(key);
    if (!registration) return;
    registration.ended = true;
    registration.unwatch?.();
    byKey?.delete(key);
  });
}

/** Returns what to do once the browser has accepted the call. */
function prepare(
  target: unknown,
  type: unknown,
  listener: unknown,
  given: unknown,
): (() => void) | undefined {
  if (!(target instanceof EventTarget) || typeof type !== 'string' || !isListener(listener)) return undefined;
  const options = readOptions(given);
  const byTarget = registrations.get(listener) ?? new WeakMap<EventTarget, Map<string, Registration>>();
  const byKey = byTarget.get(target) ?? new Map<string, Registration>();
  const key = keyOf(type, options);
  const existing = byKey.get(key);
  const registration = existing?.active ? existing : new Registration(options.signal);
  if (registration !== existing && options.once)
    watchOnce(registration, new WeakRef(target), type, options.capture);

  return () => {
    registrations.set(listener, byTarget.set(target, byKey.set(key, registration)));
    const owner = currentScope()?.owner;
    if (!owner) return;
    noteListener(target, owner);
    const previous = registration.owner?.deref();
    // The browser ignores a duplicate. If the first adder is gone, the one listener is now this module's.
    if (registration === existing && !previous?.disposed) return;
    if (registration.effect) previous?.abandon(registration.effect);
    registration.owner = new WeakRef(owner);
    const described = describe(target, type, listener, options.capture);
    registration.effect = toEffect(
      described,
      registration,
      new WeakRef(target),
      new WeakRef(listener),
      type,
      options.capture,
    );
    track(registration.effect);
  };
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

function noteListener(target: EventTarget, owner: Owner): void {
  if (lastListeners.has(target) && lastListeners.get(target)?.deref() !== owner) sharedTargets.add(target);
  lastListeners.set(target, new WeakRef(owner));
}

type Description = Pick<Effect, 'label' | 'keep' | 'undo'>;

function describe(target: EventTarget, type: string, listener: object, capture: boolean): Description {
  const where = describeTarget(target);
  const receiver = where === 'window' || where === 'document' ? where : 'target';
  const ownName: unknown = Object.getOwnPropertyDescriptor(listener, 'name')?.value;
  const name = typeof ownName === 'string' && /^[a-z_$][\w$]*$/i.test(ownName) ? ownName : 'listener';
  const args = `${stringLiteral(type)}, ${name}${capture ? ', true' : ''}`;
  return {
    label: `${type} on ${where}`,
    keep: `${receiver}.addEventListener(${args})`,
    undo: `${receiver}.removeEventListener(${args})`,
  };
}

/** Apart from `prepare`, so that these closures cannot hold its target or its listener. */
function toEffect(
  description: Description,
  registration: Registration,
  target: WeakRef<EventTarget>,
  listener: WeakRef<object>,
  type: string,
  capture: boolean,
): Effect {
  return {
    kind: 'listener',
    ...description,
    isAlive: () =>
      registration.active && listener.deref() !== undefined && canStillFire(target.deref(), type),
    stop: () =>
      target.deref()?.removeEventListener(type, (listener.deref() ?? null) as EventListener | null, capture),
    subject: () => listener.deref(),
    target: () => target.deref(),
  };
}

function canStillFire(target: EventTarget | undefined, type: string): boolean {
  if (!target) return false;
  if ((target === window || target === document) && FIRED_ONCE_BY_LOAD.has(type))
    return document.readyState !== 'complete';
  if (target instanceof Node) return target.isConnected;
  if (target instanceof AbortSignal && target.aborted) return false;
  // Any other target may be the old instance's own, and then both are garbage.
  return sharedTargets.has(target) || LASTING_TARGETS.test(Reflect.get(target, Symbol.toStringTag));
}

function isListener(value: unknown): value is object {
  return typeof value === 'function' || (typeof value === 'object' && value !== null);
}

/** Reads no getter: feature tests count on the browser alone doing that. */
function readOptions(given: unknown): Options {
  if (typeof given !== 'object' || given === null) return { capture: Boolean(given), once: false };
  const read = (name: string): unknown => Object.getOwnPropertyDescriptor(given, name)?.value;
  // An AbortController is a common shorthand for `{ signal }`.
  const signal = given instanceof AbortController ? given.signal : read('signal');
  return {
    capture: Boolean(read('capture')),
    once: Boolean(read('once')),
    signal: signal instanceof AbortSignal ? signal : undefined,
  };
}

function keyOf(type: string, { capture }: Options): string {
  return `${capture} ${type}`;
}
