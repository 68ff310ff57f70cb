import { ownFetch } from '../page/own-requests.ts';
import { codeLoads, withoutQuery } from '../page/resource-log.ts';

const PATIENCE_MS = 10_000;
const MOST_COMPARED = 3;
/** Not DOMParser, which a page with Trusted Types forbids. */
const NAMED_SCRIPT =
  /<(?:script\b[^>]*?\ssrc|link\b(?=[^>]*\bmodulepreload\b)[^>]*?\shref)=["']?([^"'\s>]+)/gi;

/** The scripts in which the server's page now differs from this one. Undefined if the server did not give that page. */
export async function changedSinceLoad(): Promise<string[] | undefined> {
  // A router may have moved on to an address whose page has other scripts in any deploy.
  const address = performance.getEntriesByType('navigation')[0]?.name ?? location.href;
  const response = await request(address, 'no-store');
  if (!response.ok || response.redirected) return undefined;
  const base = document.querySelector('base[href]') ? document.baseURI : address;
  const named = [...(await response.text()).replace(/<!--.*?-->/gs, '').matchAll(NAMED_SCRIPT)].map(
    ([, src = '']) => new URL(src.replaceAll('&amp;', '&'), base).href,
  );

  const inDocument = [
    ...document.querySelectorAll<HTMLScriptElement & HTMLLinkElement>('script[src], link[href]'),
  ];
  const known = new Set([
    ...codeLoads.keys(),
    ...inDocument.map(({ src, href }) => withoutQuery(src || href)),
  ]);
  const unknown = named.filter((url) => !known.has(withoutQuery(url)));
  if (unknown.length > 0) return unknown.map(withoutQuery);

  // An entry without a hash in its name keeps its address.
  const own = named.filter((url) => url.startsWith(`${location.origin}/`)).slice(-MOST_COMPARED);
  const differs = await Promise.all(own.map(hasChanged));
  return own.filter((_, index) => differs[index]).map(withoutQuery);
}

async function hasChanged(url: string): Promise<boolean> {
  const loaded = codeLoads.get(withoutQuery(url));
  if (!loaded) return false;
  const [cached, fresh] = [await request(loaded.name, 'force-cache'), await request(url, 'no-store')];
  if (!cached.ok || !fresh.ok) return false;
  const [old, current] = [await cached.blob(), await fresh.blob()];
  const hasOtherSize = loaded.decodedBodySize > 0 && loaded.decodedBodySize !== current.size;
  return hasOtherSize || (await old.text()) !== (await current.text());
}

function request(url: string, cache: RequestCache): Promise<Response> {
  return ownFetch(url, { cache, signal: AbortSignal.timeout(PATIENCE_MS) });
}
