import { escapePattern } from '../shared/escape-pattern.ts';

/** What a factory's code takes from the module with this name, with "*" for all of it. */
export function importedNamesIn(factory: string, name: string): string[] {
  // With an `eval` devtool the code is a string in the factory.
  const code = factory.replaceAll('\\"', '"').replaceAll('\\n', '\n');
  const call = String.raw`[\w$.]+\((?:/\*.*?\*/ ?)?"?${escapePattern(name)}"?\)`;
  const variables = [...code.matchAll(new RegExp(String.raw`\b(?:var|const|let) ([\w$]+) = ${call}`, 'g'))];
  const compiled = variables
    .map(([, variable = '']) => variable)
    .filter((each) => /_import(ed_module)?_/i.test(each));
  // An import for its effects alone is a statement, and an `import()` asks the runtime anew each time.
  if (compiled.length === 0)
    return new RegExp(String.raw`[=(,:]\s*${call}|${call}[.[(]`).test(code) ? ['*'] : [];

  return compiled.flatMap((variable) => {
    const use = String.raw`(?<!(?:var|const|let) |\.n\()\b${escapePattern(variable)}(_default)?\b(?:\.([\w$]+)|\["([^"]+)"\])?`;
    return [...code.matchAll(new RegExp(use, 'g'))].map(([, isDefault, dotted, quoted]) =>
      isDefault ? 'default' : (dotted ?? quoted ?? '*'),
    );
  });
}
