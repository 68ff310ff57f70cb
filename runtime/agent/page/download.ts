import { ownFetch } from './resource-log.ts';

const FETCH_PATIENCE_MS = 30_000;

/** Fetches a script or a source map of the page: by default the cached copy, which is the one that ran. */
export async function download(
  url: string,
  cache: RequestCache = 'force-cache',
): Promise<{ text: string; headers: Headers; url: string }> {
  const response = await ownFetch(url, {
    cache,
    signal: AbortSignal.timeout(FETCH_PATIENCE_MS),
  });
  if (!response.ok) throw new Error(`${url}: ${response.status}`);
  // Some servers start a map with a line that keeps it from being run as a script.
  return {
    text: (await response.text()).replace(/^\)\]\}'.*\n/, ''),
    headers: response.headers,
    url: response.url || url,
  };
}
