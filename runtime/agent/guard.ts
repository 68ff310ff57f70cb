/** Runs the inspector's own work so that a fault in it never reaches the app. */
export function guard<Result>(work: () => Result): Result | undefined {
  try {
    return work();
  } catch (error) {
    return reportFault(error);
  }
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
