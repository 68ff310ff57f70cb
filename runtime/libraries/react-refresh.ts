import type { ModuleRecord } from '../model/records/module-record.ts';

// The rules by which React Fast Refresh takes a module's updates.

const COMPONENT_NAME = /^[A-Z]/;
const COMPONENT_TAGS = new Set<unknown>([Symbol.for('react.memo'), Symbol.for('react.forward_ref')]);
/** What languages and bundlers call `export default () => {}`. */
const NO_NAME = /^(|_?default\d*|__(webpack|rspack)_default_export_*|.*_default)$/i;

type Refused = NonNullable<ModuleRecord['refreshRefuses']>;

export function isComponent(value: unknown): boolean {
  if (typeof value !== 'function') return COMPONENT_TAGS.has(typeOf(value));
  const { prototype, name, displayName } = value as typeof value & { displayName?: string };
  if (prototype?.isReactComponent) return true;
  const hasMethods = prototype && Object.getOwnPropertyNames(prototype).length > 1;
  return !hasMethods && COMPONENT_NAME.test(name || (displayName ?? ''));
}

export function isContext(value: unknown): boolean {
  return typeOf(value) === Symbol.for('react.context');
}

export function isUnnamed(value: unknown): boolean {
  return typeof value === 'function' && NO_NAME.test(value.name);
}

/** Everywhere but in Vite, a module is taken only if each export is a component. Empty for a module without any. */
export function refusedExports(exports: [string, unknown][]): Refused {
  const others = exports.filter(([, value]) => !isComponent(value));
  const hasComponent =
    others.length < exports.length || others.some((each) => toRefused(each).flaw !== 'no-component');
  return hasComponent ? others.map(toRefused) : [];
}

/**
 * In Vite it accepts any module with a component, and invalidates it afterwards unless each export is a component or
 * has kept its value. These never keep theirs. Undefined if it takes the module; empty if there is no export at all.
 */
export function refusedExportsInVite(
  exports: [string, unknown][],
  ignored: readonly string[],
): Refused | undefined {
  const counted = exports.filter(([name]) => !ignored.includes(name));
  const refused = counted.filter(([, value]) => Object(value) === value && !holdsComponents(value as object));
  return counted.length === 0 || refused.length > 0 ? refused.map(toRefused) : undefined;
}

function toRefused([name, value]: [string, unknown]): Refused[number] {
  if (name !== 'default' || !rendersJsx(value)) return { name, flaw: 'no-component' };
  return { name, flaw: isUnnamed(value) ? 'unnamed' : 'lower-case' };
}

/** Not a hook, and not a function that starts an app. */
function rendersJsx(value: unknown): boolean {
  if (typeof value !== 'function' || /^use[A-Z]/.test(value.name)) return false;
  const code = Function.prototype.toString.call(value);
  return /jsx|createElement/i.test(code) && !/\.render\(|hydrateRoot/.test(code);
}

function holdsComponents(value: object): boolean {
  if (isComponent(value)) return true;
  if (Object.getPrototypeOf(value) !== Object.prototype) return false;
  const members = Object.values(Object.getOwnPropertyDescriptors(value));
  return members.length > 0 && members.every((member) => isComponent(member.value));
}

function typeOf(value: unknown): unknown {
  return Object.getOwnPropertyDescriptor(Object(value), '$$typeof')?.value;
}
