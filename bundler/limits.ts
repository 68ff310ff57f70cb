import { formatNumber } from '../common/format.ts';
import { CompileError, placeAt } from './compile-error.ts';

/** Of a file that is read as text. TypeScript's own compiler, one file, has 9 MB. */
export const MOST_SOURCE_BYTES = 32_000_000;

/** Levels of a script's syntax tree, or of a page's elements. Browsers give up at about the same depth. */
export const DEEPEST_NESTING = 2000;
/** Generated code joins thousands of strings with `+`, and each is a level to a parser. */
export const LONGEST_CHAIN = 5000;
export const DEEPEST_CSS_NESTING = 100;

export function tooDeep(
  source: string,
  offset: number,
  limit = DEEPEST_NESTING,
  file?: string,
): CompileError {
  const message = `This is nested more than ${formatNumber(limit)} levels deep, which is Hotscope's limit.`;
  return new CompileError(message, { ...placeAt(source, offset), file });
}

export function tooLong(source: string, offset: number): CompileError {
  const message = `This has more than ${formatNumber(LONGEST_CHAIN)} operands in a row, which is Hotscope's limit.`;
  return new CompileError(message, placeAt(source, offset));
}

/** Throws at the bracket that opens one level too many. It knows nothing of strings and comments. */
export function checkBrackets(text: string, limit: number, source = text, file?: string): void {
  let depth = 0;
  for (const { 0: bracket, index } of text.matchAll(/[()[\]{}]/g)) {
    depth = '([{'.includes(bracket) ? depth + 1 : Math.max(0, depth - 1);
    if (depth > limit) throw tooDeep(source, index, limit, file);
  }
}
