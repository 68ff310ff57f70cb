import { type Role, roleOf } from '../../../libraries/subscription-names.ts';
import { guard } from '../../page/guard.ts';
import type { Call } from '../../page/intercept.ts';
import { isObject, peek } from '../object-walk.ts';
import { noteExport } from '../usage.ts';
import { makeStandIn, replaceMethod } from './stand-ins.ts';
import { subscribing } from './subscribing.ts';
import { endingWith } from './unsubscribing.ts';

// Finds the things that can be subscribed to, and watches the functions that do so.

/** Is shown each object that is found. Returns true if it watches that object in a way of its own. */
export type Recognizer = (object: object) => boolean;

/** As in `services.chat.socket`. */
const DEEPEST_SOURCE = 2;
/** An object with more properties is data. */
const MOST_PROPERTIES = 200;
const MOST_INNER_OBJECTS = 300;

const seen = new WeakSet<object>();
const moduleExports = new WeakSet<object>();
let recognizers: Recognizer[] = [];

export function useRecognizers(all: Recognizer[]): void {
  recognizers = all;
}

/** For an object whose subscriptions an adapter tracks itself. */
export function leaveAlone(object: object): void {
  seen.add(object);
}

/** Gives those of a module's exported functions that matter a stand-in, for its importers to call. */
export function watchExportedFunctions(exports: object, named: [string, unknown][]): void {
  moduleExports.add(exports);
  for (const recognize of recognizers) recognize(exports);
  for (const [name, value] of named) {
    const role = roleOf(name, value);
    if (role) makeStandIn(value as object, follower(role, namesOf(value, named), new WeakRef(exports)));
  }
}

/** Watches the sources among these values and inside them. `from` are the exports that they are part of. */
export function watchSources(named: [string, unknown][], from?: WeakRef<object>): void {
  let budget = MOST_INNER_OBJECTS;
  let level = named;
  for (let depth = 0; depth <= DEEPEST_SOURCE; depth++) {
    const next: [string, unknown][] = [];
    for (const [name, value] of level) {
      if (!isObject(value) || (depth > 0 && (seen.has(value) || budget-- <= 0))) continue;
      if (from) noteExport(value, name === 'default' ? '' : name, from);
      next.push(...watchSource(value));
    }
    level = next;
  }
}

/** Returns its properties, if it is new. */
function watchSource(object: object): [string, unknown][] {
  if (seen.has(object)) return [];
  seen.add(object);
  try {
    const isData = Array.isArray(object) || ArrayBuffer.isView(object) || object instanceof Node;
    if (isData || object === window) return [];
    if (recognizers.some((recognize) => recognize(object))) return [];
    const properties = propertiesOf(object);
    watchMethods(object, properties);
    watchPrototypes(Object.getPrototypeOf(object));
    if (typeof object === 'function') watchPrototypes(peek(object, 'prototype'));
    return properties.filter(([name]) => name !== 'prototype');
  } catch {
    // Another origin's window, a revoked proxy, or exports that are not yet initialized.
    return [];
  }
}

function watchPrototypes(first: unknown): void {
  for (let each = first; isObject(each) && !isBuiltIn(each); each = Object.getPrototypeOf(each)) {
    if (seen.has(each)) continue;
    seen.add(each);
    watchMethods(each, propertiesOf(each));
  }
}

function isBuiltIn(prototype: object): boolean {
  const made = Object.getOwnPropertyDescriptor(prototype, 'constructor')?.value;
  return typeof made === 'function' && Function.prototype.toString.call(made).endsWith('[native code] }');
}

function propertiesOf(object: object): [string, unknown][] {
  const names = Object.getOwnPropertyNames(object);
  if (names.length > MOST_PROPERTIES) return [];
  return names.map((name) => [name, Object.getOwnPropertyDescriptor(object, name)?.value]);
}

function watchMethods(holder: object, properties: [string, unknown][]): void {
  const roles = properties.map(([name, value]) => [name, roleOf(name, value), value] as const);
  const isSource = roles.some(([, role]) => role === 'subscribes');
  for (const [name, role, value] of roles) {
    // A subclass may add a way to unsubscribe to a way to subscribe that it inherits.
    if (role === 'unsubscribes' || (isSource && role && role !== 'provides'))
      replaceMethod(holder, name, follower(role, namesOf(value, properties), new WeakRef(holder)));
  }
}

/** The shortest first, which is the one that people write. */
function namesOf(value: unknown, properties: [string, unknown][]): string[] {
  return properties
    .filter(([name, other]) => other === value && roleOf(name, value))
    .map(([name]) => name)
    .sort((a, b) => a.length - b.length);
}

/** `home` is where the function was found, which is its source unless it is called on another. */
function follower(role: Role, aliases: string[], home: WeakRef<object>): (call: Call) => unknown {
  if (role === 'provides') return ({ proceed }) => watchProvided(proceed());
  if (role !== 'subscribes') return endingWith(home);
  return (call) => {
    const source = isObject(call.self) && !isExports(call.self) ? call.self : home.deref();
    return source
      ? subscribing(
          { source, isMethod: !moduleExports.has(source), method: aliases[0] as string, aliases },
          call,
        )
      : call.proceed();
  };
}

/** For what a function has returned. */
export function watchProvided<Value>(value: Value): Value {
  guard(() => watchSources([['', value]]));
  return value;
}

/** Whether this is what an ES module exports, also after a compiler has turned that into CommonJS. */
export function isExports(value: unknown): boolean {
  return peek(value, Symbol.toStringTag) === 'Module' || peek(value, '__esModule') === true;
}
