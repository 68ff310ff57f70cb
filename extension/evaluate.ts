import type { Browser } from 'webextension-polyfill';

/** The value of `code` in the inspected page. Null or undefined if it could not run. */
export async function evaluateIn({ inspectedWindow }: Browser['devtools'], code: string): Promise<unknown> {
  // The polyfill resolves to [result, error], and Chrome's own `browser` to the result alone.
  return [await inspectedWindow.eval(code).catch(() => null)].flat()[0];
}
