import { emptyNamespace, type Instance, type Namespace } from './instance.ts';

type Getter = () => unknown;

const AMBIGUOUS = Symbol();

/**
 * Gives a namespace a live getter for each export that is known by now. ES exports are known once linked;
 * a CommonJS module's, and what `export *` takes from one, only after it has run.
 */
export function fillNamespace(instance: Instance): void {
  const { namespace } = instance;
  for (const name of [...exportedNames(instance, new Set())].sort()) {
    const get = name in namespace ? undefined : resolveExport(instance, name, new Map());
    if (get && get !== AMBIGUOUS) Object.defineProperty(namespace, name, { get, enumerable: true });
  }
  // Code compiled to CommonJS looks for this mark before it trusts `default`.
  if (!('__esModule' in namespace)) Object.defineProperty(namespace, '__esModule', { value: true });
  listExports(instance);
}

/**
 * The specification's module namespace object. Its exports are live and yet look like plain values, which takes a proxy.
 * CommonJS may add exports at any time, and so keeps the object with getters.
 */
export function namespaceObjectOf(instance: Instance): Namespace {
  const { namespace } = instance;
  if (isCommonJs(instance)) return namespace;
  const describe = (listing: Namespace, name: string): PropertyDescriptor | undefined => {
    if (name in listing) Reflect.set(listing, name, namespace[name]);
    return Object.getOwnPropertyDescriptor(listing, name);
  };
  if (instance.namespaceObject) return instance.namespaceObject;
  instance.namespaceObject = new Proxy((instance.listing = emptyNamespace()), {
    get: (listing, name: string) => (name in listing ? namespace[name] : undefined),
    set: () => false,
    getOwnPropertyDescriptor: describe,
    // It succeeds if it would change nothing.
    defineProperty(listing, name: string, wanted) {
      const current = describe(listing, name) as Namespace | undefined;
      return (
        !!current &&
        Object.entries(wanted).every(([key, value]) => key in current && Object.is(current[key], value))
      );
    },
  });
  listExports(instance);
  return instance.namespaceObject;
}

/** Gives the object behind the proxy its names. */
function listExports({ listing, namespace, starSpecifiers, status }: Instance): void {
  // The mark says that linking has filled the namespace.
  if (!listing || !('__esModule' in namespace)) return;
  for (const name in namespace) Object.defineProperty(listing, name, { writable: true, enumerable: true });
  // Until its imports have run, an `export *` may bring more from CommonJS.
  if (starSpecifiers.length === 0 || status !== 'new') Object.preventExtensions(listing);
}

/** Whether importing `name` is sure to fail, which CommonJS never lets us know beforehand. */
export function lacksExport(instance: Instance, name: string): boolean {
  if (name in instance.namespace) return false;
  const sources = new Set<Instance>();
  exportedNames(instance, sources);
  return ![...sources].some(isCommonJs);
}

function isCommonJs(instance: Instance): boolean {
  return instance.descriptor.format === 'commonjs';
}

function starSources({ starSpecifiers, dependencies }: Instance): Instance[] {
  return starSpecifiers.flatMap((specifier) => dependencies.get(specifier) ?? []);
}

function exportedNames(instance: Instance, visited: Set<Instance>): Set<string> {
  const names = new Set<string>();
  if (visited.has(instance)) return names;
  visited.add(instance);
  if (isCommonJs(instance)) {
    const { exports } = instance.module;
    if (typeof exports !== 'string') for (const name in exports as object) names.add(name);
    return names.add('default');
  }
  for (const name of instance.exportEntries.keys()) names.add(name);
  for (const source of starSources(instance)) {
    for (const name of exportedNames(source, visited)) if (name !== 'default') names.add(name);
  }
  return names;
}

/** The specification's ResolveExport. A binding is identified by its getter. */
function resolveExport(
  instance: Instance,
  name: string,
  asked: Map<Instance, string[]>,
): Getter | typeof AMBIGUOUS | undefined {
  if (isCommonJs(instance)) return commonJsGetter(instance, name);
  const askedHere = asked.get(instance) ?? [];
  if (askedHere.includes(name)) return undefined;
  asked.set(instance, [...askedHere, name]);

  const [, origin, imported] = instance.exportEntries.get(name) ?? [];
  if (typeof origin === 'function') return origin;
  if (origin !== undefined) {
    const source = instance.dependencies.get(origin) ?? instance;
    if (imported !== undefined) return resolveExport(source, imported, asked);
    return (source.getNamespaceObject ??= () => namespaceObjectOf(source));
  }
  if (name === 'default') return undefined;
  const found = new Set<Getter | typeof AMBIGUOUS | undefined>();
  for (const source of starSources(instance)) {
    if (!isCommonJs(source) || name in Object(source.module.exports))
      found.add(resolveExport(source, name, asked));
  }
  found.delete(undefined);
  return found.size > 1 ? AMBIGUOUS : [...found][0];
}

function commonJsGetter({ module, exportEntries }: Instance, name: string): Getter {
  if (!exportEntries.has(name)) {
    const get = (): unknown => {
      const exports = module.exports as Record<string, unknown> | undefined;
      return name === 'default' && !exports?.__esModule ? exports : exports?.[name];
    };
    exportEntries.set(name, [name, get]);
  }
  return exportEntries.get(name)?.[1] as Getter;
}
