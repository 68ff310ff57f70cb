import type { CallExpression, Program } from 'oxc-parser';

// The lexer answers for most modules. A parser costs several times as much, and its loading slows the server's start.

/** Undefined for code with an error, which the browser will report. */
export async function parseProgram(code: string): Promise<Program | undefined> {
  const { parseSync } = await import('oxc-parser');
  const parsed = parseSync('module.js', code, { sourceType: 'unambiguous' });
  return parsed.errors.length > 0 ? undefined : parsed.program;
}

export async function callsIn(code: string): Promise<CallExpression[]> {
  const [{ Visitor }, program] = await Promise.all([import('oxc-parser'), parseProgram(code)]);
  const calls: CallExpression[] = [];
  if (program) new Visitor({ CallExpression: (call) => void calls.push(call) }).visit(program);
  return calls;
}
