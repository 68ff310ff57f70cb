import { escapePattern } from '../shared/escape-pattern.ts';

/** What a factory's code takes from the module with this name; undefined unless it has an `import` statement for it. */
export function importedNamesIn(factory: string, name: string): string[] | undefined {
  const statement = String.raw`var (__TURBOPACK__imported__module__[\w$]+) = \w+\.i\(${escapePattern(JSON.stringify(name))}\)`;
  const variable = new RegExp(statement).exec(factory)?.[1];
  if (variable === undefined) return undefined;
  const use = new RegExp(
    String.raw`(?<!var )${escapePattern(variable)}(?![\w$])(?:\["([^"]+)"\]|\.([\w$]+))?`,
    'g',
  );
  return [...factory.matchAll(use)].map(([, quoted, dotted]) => quoted ?? dotted ?? '*');
}
