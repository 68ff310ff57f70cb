const LONGEST_MESSAGE = 2000;

/** Anything can be thrown, even an object that throws when it is read. */
export function describeThrown(thrown: unknown): { message: string; stack: string } {
  try {
    const { stack } = Object(thrown) as { stack?: unknown };
    return {
      message: String(thrown).slice(0, LONGEST_MESSAGE),
      stack: typeof stack === 'string' ? stack : '',
    };
  } catch {
    return { message: 'a value that cannot be shown', stack: '' };
  }
}
