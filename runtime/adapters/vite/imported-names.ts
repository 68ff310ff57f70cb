import { escapePattern } from '../shared/escape-pattern.ts';

/** What compiled code takes from the module at this URL path, with "*" for all of it. */
export function importedNamesIn(code: string, path: string): string[] {
  const spellings = [...new Set([decodeURI(path), path])].map(escapePattern).join('|');
  const specifier = String.raw`["'](?:${spellings})(?:\?[^"']*)?["']`;
  const clauses = [
    ...code.matchAll(new RegExp(String.raw`\b(?:import|export)\b([\w$\s,*{}]*?)\bfrom\s*${specifier}`, 'g')),
  ];
  const isDynamic = new RegExp(String.raw`\bimport\(\s*${specifier}`).test(code);
  return [...clauses.flatMap(([, clause = '']) => namesIn(clause)), ...(isDynamic ? ['*'] : [])];
}

function namesIn(clause: string): string[] {
  if (clause.includes('*')) return ['*'];
  const [, outside = '', braced = ''] = /^([^{]*)(?:\{([^}]*)\})?/.exec(clause) ?? [];
  const named = braced.split(',').flatMap((binding) => /[\w$]+/.exec(binding)?.[0] ?? []);
  return /[\w$]/.test(outside) ? ['default', ...named] : named;
}
