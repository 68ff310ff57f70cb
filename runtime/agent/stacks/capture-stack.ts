const STACK_DEPTH = 40;

/** The stack below a call of `from`. As text, because an Error would keep every function and receiver on it alive. */
export function captureStack(from: (...args: never[]) => unknown = captureStack): string {
  const limit = Error.stackTraceLimit;
  Error.stackTraceLimit = STACK_DEPTH;
  const holder: { stack?: unknown } = {};
  Error.captureStackTrace(holder, from);
  Error.stackTraceLimit = limit;
  return typeof holder.stack === 'string' ? holder.stack : '';
}
