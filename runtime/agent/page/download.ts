import { textOfDataUrl } from '../../../common/source-map-comment.ts';
import { ownFetch } from './own-requests.ts';

const FETCH_PATIENCE_MS = 30_000;

export interface Download {
  text: string;
  headers: Headers;
  /** After any redirect. */
  url: string;
}

/** Fetches a script or a source map of the page: by default the cached copy, which is the one that ran. */
export async function download(url: string, cache: RequestCache = 'force-cache'): Promise<Download> {
  // A Content Security Policy seldom allows a request for these.
  if (url.startsWith('data:')) return { text: textOfDataUrl(url), headers: new Headers(), url };
  const response = await ownFetch(url, { cache, signal: AbortSignal.timeout(FETCH_PATIENCE_MS) });
  if (!response.ok) throw new Error(`${url}: ${response.status}`);
  // Some servers start a map with a line that keeps it from being run as a script.
  return {
    text: (await response.text()).replace(/^\)\]\}'.*\n/, ''),
    headers: response.headers,
    url: response.url || url,
  };
}

/** Whether it came from the disk as it is. What a dev server has compiled has no date. */
export function isStaticFile({ headers }: Pick<Download, 'headers'>): boolean {
  return headers.has('last-modified');
}
