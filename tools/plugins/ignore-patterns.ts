import { dirname } from 'node:path';
import picomatch from 'picomatch';

export type IgnorePattern = string | RegExp | ((path: string) => boolean);

/** Finds the entry of a watcher's `ignored` that covers a file, or one of its folders, and gives it as it is written. */
export function ignoreMatcher(ignored: unknown): (file: string) => string | undefined {
  const patterns = ([ignored ?? []].flat(2) as IgnorePattern[]).map((pattern) => ({
    text: typeof pattern === 'function' ? 'a function' : String(pattern),
    test: toTest(pattern),
  }));
  const folders = new Map<string, string | undefined>();
  const match = (path: string): string | undefined => {
    const own = patterns.find(({ test }) => test(path))?.text;
    const folder = dirname(path);
    if (own !== undefined || folder === path) return own;
    if (!folders.has(folder)) folders.set(folder, match(folder));
    return folders.get(folder);
  };
  return (file) => (patterns.length === 0 ? undefined : match(file.replaceAll('\\', '/')));
}

function toTest(pattern: IgnorePattern): (path: string) => boolean {
  if (typeof pattern === 'function') return pattern;
  if (pattern instanceof RegExp) return (path) => path.search(pattern) !== -1;
  // A negation takes files out of the other patterns, and covers none itself.
  if (typeof pattern !== 'string' || pattern === '' || pattern.startsWith('!')) return () => false;
  return picomatch(pattern.replaceAll('\\', '/'), { dot: true });
}
