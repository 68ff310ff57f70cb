import type { Instance } from './instance.ts';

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

  const entry = instance.exportEntries.get(name);
  if (entry?.length === 2) return entry[1];
  if (entry) {
    const source = instance.dependencies.get(entry[1]);
    return source && resolveExport(source, entry[2], asked);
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
