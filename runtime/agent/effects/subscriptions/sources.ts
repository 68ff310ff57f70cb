import { type Role, roleOf } from '../../../libraries/subscription-names.ts';
import { guard } from '../../page/guard.ts';
import type { Call } from '../../page/intercept.ts';
import { isObject, mindsListing, peek } from '../object-walk.ts';
import { noteExport } from '../usage.ts';
import { makeStandIn, replaceMethod } from './stand-ins.ts';
import { subscribing } from './subscribing.ts';
import { endingWith } from './unsubscribing.ts';

// Finds the things that can be subscribed to, and watches the functions that do so. It sees every export of an
// app as that starts, and nearly all are plain functions and data, so it keeps no record of those.

/** Is shown each object with methods, and the exports that have a function with a role. Returns true if it watches that in its own way. */
export type Recognizer = (object: object) => boolean;

export type Named = [name: string, value: unknown];

/** As in `services.chat.socket`. */
const DEEPEST_SOURCE = 2;
/** An object with more properties is data. */
const MOST_PROPERTIES = 200;
const MOST_INNER_OBJECTS = 300;
const NAME_OF_A_PLAIN_FUNCTION = /^(?!default$)[a-z]{2}/;
const CODE_OF_A_CONSTRUCTOR = /\bthis\b|\{\s*\}$/;
const PLAIN_PROTOTYPES: unknown[] = [Object.prototype, Function.prototype, null];

const seen = new WeakSet<object>();
const seenPrototypes = new WeakSet<object>();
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
export function watchExportedFunctions(exports: object, named: Named[]): void {
  const functions = withRoles(named);
  if (functions.length === 0) return;
  moduleExports.add(exports);
  noteExport(exports, '', exports);
  for (const recognize of recognizers) recognize(exports);
  for (const { value, role, aliases } of functions)
    makeStandIn(value, follower(role, aliases, new WeakRef(exports)));
}

/** Watches the sources among these values and inside them. `from` are the exports that they are part of. */
export function watchSources(named: Named[], from?: object): void {
  let budget = MOST_INNER_OBJECTS;
  let level = named;
  for (let depth = 0; depth <= DEEPEST_SOURCE && level.length > 0; depth++) {
    const next: Named[] = [];
    for (const each of level) {
      if (isObject(each[1]) && (depth === 0 || budget-- > 0)) next.push(...lookInto(each[1], each[0], from));
    }
    level = next;
  }
}

/** Returns the properties that are still to be looked into. */
function lookInto(object: object, name: string, from: object | undefined): Named[] {
  try {
    if (Array.isArray(object) || ArrayBuffer.isView(object)) return [];
    const properties = propertiesOf(object);
    if (isPlain(object, name, properties)) return typeof object === 'function' ? [] : properties;
    if (from) noteExport(object, name === 'default' ? '' : name, from);
    if (seen.has(object) || object instanceof Node || object === globalThis) return [];
    seen.add(object);
    if (recognizers.some((recognize) => recognize(object))) return [];
    // With those that are not enumerable, such as a class's static methods.
    watchMethods(object, propertiesOf(object, Object.getOwnPropertyNames));
    watchPrototypes(Object.getPrototypeOf(object));
    if (typeof object === 'function') watchPrototypes(object.prototype);
    return properties;
  } catch {
    // Another origin's window, a revoked proxy, or exports that are not yet initialized.
    return [];
  }
}

/** Whether it has no methods, and makes nothing that has. */
function isPlain(object: object, name: string, properties: Named[]): boolean {
  if (!PLAIN_PROTOTYPES.includes(Object.getPrototypeOf(object))) return false;
  if (typeof object !== 'function') return properties.every(([, value]) => typeof value !== 'function');
  return properties.length === 0 && !isClass(object, name);
}

function isClass(maker: object, name: string): boolean {
  const code = Function.prototype.toString.call(maker);
  if (code.startsWith('class')) return true;
  // V8 makes a function's prototype when it is first read, which for all of an app's functions slows its start.
  if (NAME_OF_A_PLAIN_FUNCTION.test(name) && !CODE_OF_A_CONSTRUCTOR.test(code)) return false;
  const made = Object.getOwnPropertyDescriptor(maker, 'prototype')?.value;
  return isObject(made) && Object.getOwnPropertyNames(made).length > 1;
}

function watchPrototypes(first: unknown): void {
  for (let each = first; isObject(each) && !seenPrototypes.has(each); each = Object.getPrototypeOf(each)) {
    seenPrototypes.add(each);
    if (!seen.has(each) && !isBuiltIn(each))
      watchMethods(each, propertiesOf(each, Object.getOwnPropertyNames));
  }
}

function isBuiltIn(prototype: object): boolean {
  const made = Object.getOwnPropertyDescriptor(prototype, 'constructor')?.value;
  return typeof made === 'function' && Function.prototype.toString.call(made).endsWith('[native code] }');
}

function propertiesOf(object: object, namesOf: (object: object) => string[] = Object.keys): Named[] {
  const names = mindsListing(object) ? [] : namesOf(object);
  if (names.length > MOST_PROPERTIES) return [];
  return names.map((name) => [name, Object.getOwnPropertyDescriptor(object, name)?.value]);
}

function watchMethods(holder: object, properties: Named[]): void {
  const methods = withRoles(properties);
  const isSource = methods.some(({ role }) => role === 'subscribes');
  for (const { name, role, aliases } of methods) {
    // A subclass may add a way to unsubscribe to a way to subscribe that it inherits.
    if (role === 'unsubscribes' || (isSource && role !== 'provides'))
      replaceMethod(holder, name, follower(role, aliases, new WeakRef(holder)));
  }
}

interface RoleHolder {
  name: string;
  value: object;
  role: Role;
  /** All the names that the function has there. The shortest is first, which is the one that people write. */
  aliases: string[];
}

function withRoles(named: Named[]): RoleHolder[] {
  const found = named.filter((each) => roleOf(each[0], each[1]));
  return found.map(([name, value]) => ({
    name,
    value: value as object,
    role: roleOf(name, value) as Role,
    aliases: found
      .filter(([, other]) => other === value)
      .map(([alias]) => alias)
      .sort((a, b) => a.length - b.length),
  }));
}

/** `home` is where the function was found, which is its source unless it is called on another. */
function follower(role: Role, aliases: string[], home: WeakRef<object>): (call: Call) => unknown {
  if (role === 'provides') return ({ proceed }) => watchProvided(proceed());
  if (role !== 'subscribes') return endingWith(home);
  return (call) => {
    const source = isObject(call.self) && !isExports(call.self) ? call.self : home.deref();
    if (!source) return call.proceed();
    return subscribing(
      { source, isMethod: !moduleExports.has(source), method: aliases[0] as string, aliases },
      call,
    );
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
