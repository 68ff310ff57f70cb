import type { ParserOptions, Program } from 'oxc-parser';
// Its usual `parseSync` also converts tables that we do not read, which took a tenth of a cold start.
import { parseSync } from 'oxc-parser/src-js/bindings';
import { jsonParseAst } from 'oxc-parser/src-js/wrap';
import { CompileError, placeAt } from '../compile-error.ts';

export interface Parsed {
  program: Program;
  /** Why it is no ES module, if it parses only as CommonJS: in sloppy mode, or with a `return` at top level. */
  notModule?: () => CompileError;
}

/** Parses as a module, or else as CommonJS. It also finds what only scopes reveal, such as a name declared twice. */
export function parse(code: string, lang: ParserOptions['lang']): Parsed {
  const parseAs = (sourceType: ParserOptions['sourceType']): ReturnType<typeof parseSync> =>
    parseSync('module', code, { lang, sourceType, preserveParens: false, showSemanticErrors: true });
  const asModule = parseAs('module');
  const error = asModule.errors.find(({ severity }) => severity === 'Error');
  if (!error) return { program: jsonParseAst(asModule.program) };

  // A label before the error itself points at its counterpart: the first declaration, the opening bracket.
  const offset = Math.max(0, ...error.labels.map(({ start }) => start));
  const notModule = (): CompileError => new CompileError(error.message, placeAt(code, offset));
  const asCommonJs = parseAs('commonjs');
  if (asCommonJs.errors.length > 0 || asCommonJs.module.hasModuleSyntax) throw notModule();
  return { program: jsonParseAst(asCommonJs.program), notModule };
}
