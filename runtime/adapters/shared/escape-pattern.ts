/** Makes text match only itself in a regular expression. */
export function escapePattern(text: string): string {
  return text.replace(/[^\w/]/g, '\\$&');
}
