import MagicString from 'magic-string';
import type { Program } from 'oxc-parser';
import { refreshPrelude } from '../../../runtime/integrations/refresh-protocol.ts';
import type { Compiled, Mode, Request, Warning } from '../../compiled.ts';
import { envOf } from '../constant-test.ts';
import type { Parsed } from '../parse.ts';
import type { ProgramScan } from '../program-scan.ts';
import { analyzeBindings, UNANALYZED } from './bindings.ts';
import { DeclarationRewriter } from './rewrite-declarations.ts';
import { checkSupport, rewriteExpressions } from './rewrite-expressions.ts';
import { parenthesized, type Rewriting } from './rewriting.ts';

export interface FactoryOptions {
  id: string;
  mode: Mode;
  /** What the file's extension insists on. */
  declaredFormat: 'es' | 'commonjs' | undefined;
  inPackage: boolean;
  /** A tag with type="module" names it. */
  isEntry: boolean | undefined;
  /** Whether the code was compiled for React Fast Refresh. */
  refresh: boolean;
}

export interface RewrittenModule {
  text: MagicString;
  format: Compiled['format'];
  requests: Request[];
  warnings: Warning[];
  exports?: Compiled['exports'];
}

/** Rewrites plain JavaScript, ES or CommonJS, into the factory that the loader runs. */
export function toFactory(
  code: string,
  parsed: Parsed,
  scan: ProgramScan,
  options: FactoryOptions,
): RewrittenModule {
  const { mode, declaredFormat, inPackage } = options;
  const surelyEs =
    scan.hasModuleSyntax || scan.hasTopLevelAwait || scan.importMetas.length > 0 || declaredFormat === 'es';
  const bindings = inPackage && !surelyEs ? UNANALYZED : analyzeBindings(parsed.program, scan);
  const usesCommonJs =
    ['require', 'exports'].some(bindings.usesFree) || scan.exportingModules.some(bindings.isFree);
  if (parsed.notModule && (surelyEs || (options.isEntry && !usesCommonJs))) throw parsed.notModule();
  const looksCommonJs = parsed.notModule !== undefined || declaredFormat === 'commonjs' || usesCommonJs;

  const rewriting: Rewriting = {
    text: new MagicString(code),
    scan,
    bindings,
    mode,
    inPackage,
    context: unusedPrefix(code),
  };
  const warnings = checkSupport(rewriting);
  removeDirectivesForTools(rewriting.text, parsed.program);
  const requests = rewriteExpressions(rewriting);
  const prelude = options.refresh ? refreshPrelude(rewriting.context) : '';
  if (!surelyEs && looksCommonJs) {
    wrapCommonJs(rewriting, prelude);
    return { text: rewriting.text, format: 'commonjs', requests, warnings };
  }

  // A tail for CommonJS, behind a test for `module`, cannot write to a namespace. Natively it would not run at all.
  for (const module of scan.assigningModules.filter(bindings.isFree)) {
    rewriting.text.update(module.start, module.end, parenthesized(rewriting, module, '{ exports: {} }'));
  }
  const declarations = new DeclarationRewriter(parsed.program, rewriting);
  if (mode === 'development') markAwaits(rewriting);
  wrapEsModule(rewriting, makeImportMeta(rewriting, options.id) + declarations.header, prelude);
  const imports = [...declarations.specifiers].map(([specifier, written]): Request => ({
    specifier,
    kind: 'imports',
    ifMissing: 'error',
    ...written,
  }));
  return {
    text: rewriting.text,
    format: scan.hasTopLevelAwait ? 'async' : 'es',
    requests: [...imports, ...requests],
    warnings,
    exports: declarations.exports,
  };
}

function unusedPrefix(code: string): string {
  let prefix = '$hs';
  while (code.includes(prefix)) prefix += '_';
  return prefix;
}

/** A hashbang is an error inside a function, and a package's own map comment would mislead DevTools. */
function removeDirectivesForTools(text: MagicString, { hashbang, body }: Program): void {
  if (hashbang) text.remove(hashbang.start, hashbang.end);
  const codeEnd = body.at(-1)?.end ?? 0;
  for (const { index, 0: name } of text.original.slice(codeEnd).matchAll(/[#@] source(Mapping)?URL=/g)) {
    text.remove(codeEnd + index, codeEnd + index + name.length);
  }
}

function markAwaits({ text, scan, context }: Rewriting): void {
  for (const { start, end } of scan.topLevelAwaits) {
    text.update(start, start + 'await'.length, `${context}.resume(await ${context}.suspend(`);
    text.appendLeft(end, '))');
  }
  if (!scan.hasTopLevelAwait) return;
  for (const { start } of scan.topLevelCatches) text.appendLeft(start + 1, `${context}.resume();`);
}

function makeImportMeta({ scan, context, mode }: Rewriting, id: string): string {
  if (scan.importMetas.length === 0) return '';
  const path = JSON.stringify(id.slice(1).replace(/[%#?]/g, encodeURIComponent));
  // A worklet has neither `URL` nor `location`.
  const url = `globalThis.location && new globalThis.URL(${context}.url(${path}), globalThis.location.href).href`;
  const env = `, env: { ...${JSON.stringify(envOf(mode))}, BASE_URL: ${context}.url("") }`;
  return `${context}.meta = { __proto__: null, url: ${url}${scan.needsEnv ? env : ''} };`;
}

function wrapEsModule(
  { text, scan, bindings, mode, context }: Rewriting,
  header: string,
  prelude: string,
): void {
  const provided = ['module', 'require'].filter(bindings.usesFree);
  const provide = provided.length > 0 ? `const { ${provided.join(', ')} } = ${context};` : '';
  const keyword = scan.hasTopLevelAwait ? 'async function*' : 'function*';
  const check = mode === 'development' ? `${context}.checkImports();` : '';
  const leave = scan.hasTopLevelAwait && mode === 'development' ? `;${context}.suspend();` : '';
  text
    .prepend(`${keyword} (${context}) {"use strict";${provide}${header}yield;${check}${prelude}\n`)
    .append(`\n${leave}}`);
}

function wrapCommonJs({ text, scan, context }: Rewriting, prelude: string): void {
  // The prelude would keep the module's own directive from being the first statement.
  const strict = prelude && scan.isStrict ? '"use strict";' : '';
  text.prepend(`function (${context}, module, exports, require) {${strict}${prelude}\n`).append('\n}');
  // From an outer scope, so that the module is still free to declare its own.
  if (scan.mentionedGlobals.has('global')) text.prepend('((global) => ').append(')(globalThis)');
}
