import { ownFetch } from './resource-log.ts';

const FETCH_PATIENCE_MS = 30_000;

/** Fetches a script or a source map of the page. */
export async function download(url: string): Promise<{ text: string; headers: Headers; url: string }> {
  // The cached copy is the one that ran; the server may have a newer one by now.
  const response = await ownFetch(url, {
    cache: 'force-cache',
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
