import { statSync } from 'node:fs';
import type { IncomingMessage } from 'node:http';
import { join } from 'node:path';
import { unescape } from 'node:querystring';

export function pathOf({ url = '/' }: IncomingMessage): string {
  return unescape(url.replace(/\?.*/s, ''));
}

/** The file at a URL path below `folder`, if there is one. Paths with `..` or a dotfile in them have none. */
export function visibleFile(folder: string, path: string): string | undefined {
  if (/[/\\]\.(?!well-known\/)|\0/.test(path) || !path.startsWith('/')) return undefined;
  const file = join(folder, path);
  try {
    return statSync(file).isFile() ? file : undefined;
  } catch {
    return undefined;
  }
}

/** Any address that a browser navigates to gets the page, for apps with a router of their own. */
export function isPageRequest({ headers }: IncomingMessage, path: string): boolean {
  if (path === '/' || path === '/index.html') return true;
  return headers.accept?.includes('text/html') === true && !/\/\.|^\/@hotscope\//.test(path);
}
