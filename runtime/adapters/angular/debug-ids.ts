import { download } from '../../agent/page/download.ts';
import type { BuildOutput } from './build-output.ts';

// The CLI stamps each script with a hash of its source map, and writes the map anew as it does. A build that changes
// only global styles stamps the old scripts again, gets other hashes, and reloads the page for them. From then on the
// hashes stay, and such saves are hot, until a build compiles the scripts again.

/** The release that is known to do so, as the address of a bundled dependency names it. */
const AFFECTED = '/cache/22.3.1/';
const NAMESPACE = '6f9619ff8b86d011b42d00cf4fc964ff';
const DEBUG_ID = /,\s*"debugId":\s*"([\da-f]{8})[^"]*"/;

/** Whether the next build will give the scripts new debug ids, even if it does not compile them. */
export async function willRestamp(output: BuildOutput): Promise<boolean> {
  const isAffected = [...output.bundles.values()].some(({ staticImports }) =>
    staticImports.some((url) => url.includes(AFFECTED)),
  );
  const main = output.loadedUrls().find((url) => url.endsWith('/main.js'));
  if (!isAffected || !main || !output.bundles.get(main)?.sources.size || !crypto.subtle) return false;

  const { text } = await download(`${main}.map`, 'no-store');
  const stamped = DEBUG_ID.exec(text)?.[1];
  const namespace = Uint8Array.from(NAMESPACE.match(/../g) ?? [], (byte) => parseInt(byte, 16));
  const hash = await crypto.subtle.digest(
    'SHA-1',
    await new Blob([namespace, text.replace(DEBUG_ID, '')]).arrayBuffer(),
  );
  return stamped !== undefined && new DataView(hash).getUint32(0) !== parseInt(stamped, 16);
}
