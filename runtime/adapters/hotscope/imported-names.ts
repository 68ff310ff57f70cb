import type { Descriptor } from '../../modules/wire.ts';
import { escapePattern } from '../shared/escape-pattern.ts';

/** What a module's compiled code takes from another, with "*" for all of it. An `import()` asks anew each time. */
export function importedNamesIn(
  code: string,
  { imports = [], requires = [] }: Descriptor,
  id: string,
): string[] {
  if (requires.some(([, required]) => required === id)) return ['*'];
  return imports
    .filter(([, imported]) => imported === id)
    .flatMap(([specifier]) => {
      const literal = JSON.stringify(specifier);
      // An `import * as`, or an `export * as`.
      if (code.includes(`.namespace(${literal})`) || code.includes(`",${literal}]`)) return ['*'];
      const links = [
        ...code.matchAll(new RegExp(String.raw`\.link\(${escapePattern(literal)}(?:, (\[.*?\]))?\)`, 'g')),
      ];
      // Named without a link, it is in an `export *`.
      if (links.length === 0) return code.includes(literal) ? ['*'] : [];
      return links.flatMap(([, names]): string[] => (names ? JSON.parse(names) : ['*']));
    });
}
