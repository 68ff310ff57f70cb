import MagicString from 'magic-string';
import { type ParseResult, parseSync } from 'oxc-parser';
import { refreshCheckIn } from '../../../runtime/adapters/vite/compiled-code.ts';
import { type DynamicImport, PROBES_GLOBAL } from '../../../runtime/adapters/vite/protocol.ts';
import { instrumentImports } from './instrument-imports.ts';

const PROBES = `globalThis.${PROBES_GLOBAL}?`;
/** Vite puts this before a module that mentions `import.meta.hot`. */
const CONTEXT_STATEMENT = /import\.meta\.hot = __vite__createHotContext\("(?:[^"\\]|\\.)*"\);/;
/** The module's own namespace, as React Fast Refresh imports it. */
const REFRESHED_EXPORTS = '__vite_react_currentExports';

export interface Instrumented {
  code: string;
  map: string;
  exports: string[];
  dynamicImports: DynamicImport[];
}

/**
 * Makes a compiled module report its start, its end and its dynamic imports, if anybody listens. What is added
 * to a module without imports is valid in a classic script too, which Vite cannot tell from one. One that is not the
 * app's own reports its dynamic imports alone.
 */
export async function instrumentModule(
  code: string,
  { id, url, isAppsOwn = true }: { id: string; url: string; isAppsOwn?: boolean },
  idOfSpecifier: (specifier: string) => Promise<string | undefined>,
): Promise<Instrumented | undefined> {
  if (!isAppsOwn && !/\bimport\(\s*["'`]\//.test(code)) return undefined;
  const parsed = parseSync('module.js', code, { sourceType: 'unambiguous' });
  if (parsed.errors.length > 0) return undefined;
  const { staticImports, staticExports, dynamicImports: calls } = parsed.module;
  const edited = new MagicString(code);
  const call = (probe: string, ...args: string[]): string =>
    `${PROBES}.${probe}(${[JSON.stringify(id), ...args].join(', ')})`;

  const dynamicImports: DynamicImport[] = [];
  for (const { moduleRequest, end } of calls) {
    const specifier = /^(["'`])(\/[^\\]*?)\1$/.exec(code.slice(moduleRequest.start, moduleRequest.end))?.[2];
    const imported = specifier && (await idOfSpecifier(specifier));
    if (!imported) continue;
    const alsoStatic = staticImports.some((each) => each.moduleRequest.value === specifier);
    dynamicImports.push({ id: imported, specifier, alsoStatic });
    edited.appendLeft(
      end,
      `.then(...${call('importing', JSON.stringify(imported), JSON.stringify(specifier))} ?? [])`,
    );
  }

  if (isAppsOwn) {
    const self = parsed.module.hasModuleSyntax ? ['import.meta.url', '() => import(import.meta.url)'] : [];
    edited.appendLeft(
      startOfBody(code, parsed),
      `;${call('start', JSON.stringify(url), ...self)};${instrumentImports(code, id, parsed, edited)}`,
    );
    edited.append(`\n;${call('end', ...refreshArguments(code))};\n`);
  }
  return {
    code: edited.toString(),
    map: edited.generateMap({ hires: 'boundary' }).toString(),
    exports: staticExports.flatMap(({ entries }) =>
      entries.flatMap(({ exportName: { kind, name } }) =>
        String(kind) === 'Default' ? 'default' : (name ?? []),
      ),
    ),
    dynamicImports,
  };
}

function refreshArguments(code: string): string[] {
  const check = refreshCheckIn(code);
  if (!check) return [];
  const exports = code.includes(`import * as ${REFRESHED_EXPORTS} `) ? REFRESHED_EXPORTS : 'undefined';
  return [exports, JSON.stringify(check.id) ?? 'undefined', JSON.stringify(check.ignored)];
}

function startOfBody(code: string, parsed: ParseResult): number {
  const context = CONTEXT_STATEMENT.exec(code);
  if (context) return context.index + context[0].length;
  if (parsed.module.hasModuleSyntax && !code.startsWith('#!')) return 0;
  // Only here is the syntax tree read, which costs more than the parse. 'use strict' must stay first.
  const { body } = parsed.program;
  return body.find((statement) => !('directive' in statement && statement.directive))?.start ?? code.length;
}
