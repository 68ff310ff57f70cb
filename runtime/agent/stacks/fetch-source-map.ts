import { mapAddressIn, textOfDataUrl } from '../../../common/source-map-comment.ts';
import { type Download, download, isStaticFile } from '../page/download.ts';
import { isReadable } from '../page/resource-log.ts';

export interface FetchedMap {
  text: string;
  /** What its sources are relative to. */
  url: string;
}

/**
 * The map of a script on a stack, unless asking for it could fail, which the browser would log as the app's error.
 * A library that was copied into an app often names a map that was not.
 */
export async function fetchSourceMap(script: string, isBuilt: boolean): Promise<FetchedMap | undefined> {
  if (!/^https?:/.test(script) || isPage(script) || !(isBuilt || isReadable(script))) return undefined;
  const file = await download(script);
  return mapNamedBy(file, { mayAsk: isBuilt || !isStaticFile(file) });
}

/** The map that the last comment of a script or a stylesheet holds, or names beside where its redirects ended. */
export async function mapNamedBy(
  { text, url }: Pick<Download, 'text' | 'url'>,
  { mayAsk = true, cache }: { mayAsk?: boolean; cache?: RequestCache },
): Promise<FetchedMap | undefined> {
  const address = mapAddressIn(text);
  if (address === undefined) return undefined;
  if (address.startsWith('data:')) return { url, text: textOfDataUrl(address) };
  const { href } = new URL(address, url);
  return mayAsk ? { url: href, text: (await download(href, cache)).text } : undefined;
}

/** An inline script has its page's address, which a server would render once more. */
function isPage(script: string): boolean {
  const pages = [location.href, performance.getEntriesByType('navigation')[0]?.name ?? ''];
  return pages.some((page) => page.split('#')[0] === script.split('#')[0]);
}
