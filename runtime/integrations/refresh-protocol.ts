/** Where compiled components find the integration. It is absent if the page started before the app used React. */
export const REFRESH_GLOBAL = '__hotscope_refresh__';

/** The two functions that code compiled for Fast Refresh calls. */
export type RefreshHelpers = [
  register: (type: unknown, name: string) => void,
  createSignature: () => unknown,
];

/** Declares those functions for the module whose `ModuleContext` is `context`. */
export function refreshPrelude(context: string): string {
  const inert = '[() => {}, () => (type) => type]';
  return `const [$RefreshReg$, $RefreshSig$] = globalThis.${REFRESH_GLOBAL}?.(${context}.module) ?? ${inert};`;
}
