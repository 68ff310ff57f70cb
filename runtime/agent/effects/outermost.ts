import { guard } from '../page/guard.ts';
import { afterCall, type Call, intercept } from '../page/intercept.ts';
import { runInScope, type Scope } from './ownership.ts';

// Libraries wrap the built-ins too: zone.js, error reporters, fake timers. Beneath them we would see their calls
// and not the app's, such as one listener that serves many. So whenever one has, we wrap its wrapper in turn.

/** Gives the object that has the method now. A library may replace a whole class, as zone.js does with Promise. */
export type Holder = () => object | undefined;

export interface StartingCall extends Call {
  /** What the wrappers below start is no module's, unless `scope` is given. */
  proceed(args?: unknown[], scope?: Scope): ReturnType<Call['proceed']>;
  /** False if it came through a copy of the method from before a library wrapped it. */
  isOutermost(): boolean;
  /** After `proceed`: false if a wrapper kept the call from the browser, as fake timers do. */
  reachedBrowser(): boolean;
}

interface Slot {
  holder: Holder;
  name: string;
  wrap(holder: object, isFirst: boolean): void;
  layers: WeakSet<object>;
  top?: unknown;
}

const slots: Slot[] = [];
const startingSlots: Slot[] = [];
/** While a call is on its way from our outermost layer to the browser: the methods that it has passed. */
let passed: string[] | undefined;
let lastUsual: unknown[] = [];

/** Wraps a method that starts something. `around` sees each call once. */
export function aroundStart(holder: Holder, name: string, around: (call: StartingCall) => unknown): void {
  const slot = addSlot(holder, name, (object, isFirst) => {
    intercept(object, name, (call) => {
      if (passed) {
        passed.push(name);
        return call.proceed();
      }
      const below: string[] = [];
      const proceed: StartingCall['proceed'] = (args, scope) => {
        passed = below;
        try {
          return runInScope(scope, () => call.proceed(args));
        } finally {
          passed = undefined;
        }
      };
      return around({ ...call, proceed, isOutermost, reachedBrowser: () => isFirst || below.includes(name) });
    });
    const layer: unknown = Reflect.get(object, name);
    const isOutermost = (): boolean => Reflect.get(object, name) === layer;
  });
  startingSlots.push(slot);
}

/** Looks at each call of a method that ends something, at every layer: the start may have been seen at any. */
export function afterEnd(holder: Holder, name: string, look: Parameters<typeof afterCall>[2]): void {
  addSlot(holder, name, (object) => afterCall(object, name, look));
}

/** Wraps whatever has taken the place of our wrappers. */
export function stayOutermost(): void {
  guard(refreshIfNeeded);
}

/** As `stayOutermost`, but quicker: it asks only about what error reporters, zones and fake timers replace. */
export function stayOutermostOfUsual(): void {
  if (usualMethods().every((method, index) => method === lastUsual[index])) return;
  stayOutermost();
  lastUsual = usualMethods();
}

function usualMethods(): unknown[] {
  const { setTimeout, setInterval, requestAnimationFrame, addEventListener, Promise } = window;
  return [setTimeout, setInterval, requestAnimationFrame, addEventListener, Promise];
}

/** A library that wraps the end of something wraps its start too. */
function refreshIfNeeded(): void {
  if (startingSlots.some(hasChanged)) slots.forEach(refresh);
}

function hasChanged({ holder, name, top }: Slot): boolean {
  return (holder() as Record<string, unknown> | undefined)?.[name] !== top;
}

function addSlot(holder: Holder, name: string, wrap: Slot['wrap']): Slot {
  const slot = { holder, name, wrap, layers: new WeakSet() };
  slots.push(slot);
  refresh(slot);
  return slot;
}

function refresh(slot: Slot): void {
  const { name, layers, top } = slot;
  const holder = slot.holder();
  if (!holder) return void (slot.top = undefined);
  const { value, writable } = Object.getOwnPropertyDescriptor(holder, name) ?? {};
  if (typeof value === 'function' && writable && !layers.has(value)) {
    slot.wrap(holder, top === undefined);
    layers.add(Reflect.get(holder, name));
  }
  slot.top = Reflect.get(holder, name);
}
