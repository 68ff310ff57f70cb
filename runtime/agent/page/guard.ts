/** Runs the inspector's own work so that a fault in it never reaches the app. */
export function guard<Result>(work: () => Result): Result | undefined {
  try {
    return work();
  } catch (error) {
    return reportFault(error);
  }
}

/** As `guard`, for a listener that is called for every module: it makes no closure for each call. */
export function guarded<Argument>(listener: (argument: Argument) => void): (argument: Argument) => void {
  return (argument) => {
    try {
      listener(argument);
    } catch (error) {
      reportFault(error);
    }
  };
}

export async function guardAsync(work: () => unknown): Promise<void> {
  try {
    await work();
  } catch (error) {
    reportFault(error);
  }
}

export function reportFault(error: unknown): undefined {
  console.warn('[hotscope] The inspector failed. The app is not affected.', error);
}
