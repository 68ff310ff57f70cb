import { ImportType, init, parse } from 'es-module-lexer';
import MagicString from 'magic-string';
import { refreshCheckIn } from '../../../runtime/adapters/vite/compiled-code.ts';
import { type DynamicImport, PROBES_GLOBAL } from '../../../runtime/adapters/vite/protocol.ts';
import { instrumentImports } from './instrument-imports.ts';
import { parseProgram } from './syntax-tree.ts';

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
  const lexed = await lex(code);
  if (!lexed) return undefined;
  const [imports, exports, , hasModuleSyntax] = lexed;
  const staticImports = imports.filter(({ t }) => t === ImportType.Static);
  const edited = new MagicString(code);
  const call = (probe: string, ...args: string[]): string =>
    `${PROBES}.${probe}(${[JSON.stringify(id), ...args].join(', ')})`;

  const dynamicImports: DynamicImport[] = [];
  for (const { s, e, se: end } of imports.filter(({ t }) => t === ImportType.Dynamic)) {
    const specifier = /^(["'`])(\/[^\\]*?)\1$/.exec(code.slice(s, e))?.[2];
    const imported = specifier && (await idOfSpecifier(specifier));
    if (!imported) continue;
    const alsoStatic = staticImports.some(({ n }) => n === specifier);
    dynamicImports.push({ id: imported, specifier, alsoStatic });
    edited.appendLeft(
      end,
      `.then(...${call('importing', JSON.stringify(imported), JSON.stringify(specifier))} ?? [])`,
    );
  }

  if (isAppsOwn) {
    const start = await startOfBody(code, hasModuleSyntax);
    if (start === undefined) return undefined;
    const self = hasModuleSyntax ? ['import.meta.url', '() => import(import.meta.url)'] : [];
    edited.appendLeft(
      start,
      `;${call('start', JSON.stringify(url), ...self)};${await instrumentImports(code, id, staticImports, edited)}`,
    );
    edited.append(`\n;${call('end', ...refreshArguments(code))};\n`);
  }
  return {
    code: edited.toString(),
    map: edited.generateMap({ hires: 'boundary' }).toString(),
    exports: exports.map(({ n }) => n),
    dynamicImports,
  };
}

function refreshArguments(code: string): string[] {
  const check = refreshCheckIn(code);
  if (!check) return [];
  const exports = code.includes(`import * as ${REFRESHED_EXPORTS} `) ? REFRESHED_EXPORTS : 'undefined';
  return [exports, JSON.stringify(check.id) ?? 'undefined', JSON.stringify(check.ignored)];
}

/** Undefined for code that it cannot read. */
function lex(code: string): Promise<ReturnType<typeof parse> | undefined> {
  return init.then(() => parse(code)).catch(() => undefined);
}

/** Undefined for a script that has to be parsed, and has an error. */
async function startOfBody(code: string, hasModuleSyntax: boolean): Promise<number | undefined> {
  const context = CONTEXT_STATEMENT.exec(code);
  if (context) return context.index + context[0].length;
  if (hasModuleSyntax && !code.startsWith('#!')) return 0;
  // 'use strict' must stay first.
  const { body } = (await parseProgram(code)) ?? {};
  if (!body) return undefined;
  return body.find((statement) => !('directive' in statement && statement.directive))?.start ?? code.length;
}
