/** A limit for a hung test, far above what a passing one needs on a busy machine. */
const PATIENCE_MS = Number(globalThis.process?.env.PATIENCE_MS ?? 45_000);
const FIRST_POLL_MS = 20;
const LAST_POLL_MS = 200;

/**
 * Resolves to the first truthy result of `look`. What it throws counts as "not yet", since a page may be
 * in the middle of a reload. Works in Node and in the browser.
 */
export async function until(look, what = look.toString(), patience = PATIENCE_MS) {
  let last;
  for (const start = Date.now(); Date.now() - start < patience;) {
    try {
      if ((last = await look())) return last;
    } catch (error) {
      last = error;
    }
    // Less and less often, since looking takes processor time from the work that is waited for.
    const pause = Math.min(FIRST_POLL_MS + (Date.now() - start) / 5, LAST_POLL_MS);
    await new Promise((resolve) => setTimeout(resolve, pause));
  }
  throw new Error(`Gave up waiting for: ${what}\nLast result: ${last?.message ?? JSON.stringify(last)}`);
}

/** Waits until `check`, which holds assertions, no longer throws. */
export function eventually(check) {
  return until(async () => (await check(), true), check.toString());
}
