import type { IncomingMessage } from 'node:http';

const LOOPBACK_HOST = /^(([a-z0-9-]+\.)*localhost|127\.0\.0\.1|\[::1\])(:\d+)?$/i;

/**
 * Why a request must be refused; undefined if it may pass. Listening on loopback is not enough:
 * any site that the developer visits can send requests there, or point its own name at it.
 */
export function whyRefused({ headers, socket }: IncomingMessage): string | undefined {
  // HTTP/2 has another name for it.
  const { host = String(headers[':authority'] ?? ''), origin } = headers;
  const scheme = 'encrypted' in socket ? 'https' : 'http';
  if (!LOOPBACK_HOST.test(host)) {
    return 'The dev server answers only to localhost, *.localhost, 127.0.0.1 and [::1].';
  }
  // A script tag sends no Origin, and would hand the app's code to the site that holds it.
  const embeddedElsewhere =
    headers['sec-fetch-site'] === 'cross-site' && headers['sec-fetch-mode'] !== 'navigate';
  if (embeddedElsewhere || (origin !== undefined && origin !== `${scheme}://${host.toLowerCase()}`)) {
    return 'The dev server answers only to its own pages.';
  }
  return undefined;
}
