/** For plain JSON whose keys are in the same order, as when one is made from the other. */
export function isDeepEqual(a: unknown, b: unknown): boolean {
  return JSON.stringify(a) === JSON.stringify(b);
}
