import type { IncomingMessage } from 'node:http';
import { unescape } from 'node:querystring';

export function pathOf({ url = '/' }: IncomingMessage): string {
  return unescape(url.replace(/\?.*/s, ''));
}

/** Any address that a browser navigates to gets the page, for apps with a router of their own. */
export function isPageRequest({ headers }: IncomingMessage, path: string): boolean {
  if (path === '/' || path === '/index.html') return true;
  return headers.accept?.includes('text/html') === true && !/\/\.|^\/@hotscope\//.test(path);
}
