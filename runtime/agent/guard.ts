/** Runs the inspector's own work so that a fault in it never reaches the app. */
export function guard<Result>(work: () => Result): Result | undefined {
  try {
    return work();
  } catch (error) {
    return reportFault(error);
  }
}

export function reportFault(error: unknown): undefined {
  console.warn('[hotscope] The inspector failed. The app is not affected.', error);
}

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

const LONGEST_MESSAGE = 2000;
