import {
  encodedMap,
  isIgnored,
  originalPositionFor,
  sourceContentFor,
  TraceMap,
} from '@jridgewell/trace-mapping';
import { inlineMapComment, mapAddressIn, textOfDataUrl } from '../common/source-map-comment.ts';

// Vite serves a module at the address of its source, and for an address DevTools opens the compiled one. But it shows a
// function in its source. So the page loads an empty one, the anchor, with a source map that leads to the wanted line.

/** Null in a page that has refused one. */
const ANCHOR = "globalThis[Symbol.for('hotscope.anchor')]";
/** Code for the page, which gives whether there was one. */
export const REVEAL_ANCHOR = `!!${ANCHOR} && (inspect(${ANCHOR}), delete ${ANCHOR})`;
export const DROP_ANCHOR = `${ANCHOR} && delete ${ANCHOR}`;

export interface Files {
  urls: string[];
  read(url: string): Promise<string | undefined>;
}

/** A place in a source that a script of the same address hides. Its line and column count from 0. */
export interface Original {
  url: string;
  text: string;
  isIgnored: boolean;
  line: number;
  column: number;
}

/** For a place in a script, counted from 1. Undefined unless the script's address is that of its source. */
export async function findHiddenOriginal(
  files: Files,
  script: string,
  line: number,
  column: number,
): Promise<Original | undefined> {
  const [url = ''] = script.split('?');
  const ran = await mapOf(files, script, url);
  if (!ran) return undefined;
  const place = originalPositionFor(ran, { line, column: column - 1 });
  const isMapped = place.source === url && (line > 1 || column > 1);
  // DevTools keeps the breakpoints of the newest script only as long as no map has another text.
  const versions = files.urls
    .filter((each) => each.split('?')[0] === url)
    .sort((a, b) => stampOf(b) - stampOf(a));
  for (const version of versions) {
    const map = await mapOf(files, version, url);
    const text = map && sourceContentFor(map, url);
    if (!map || typeof text !== 'string') continue;
    const position = isMapped ? { line: place.line - 1, column: place.column } : { line: 0, column: 0 };
    return { url, text, isIgnored: isIgnored(map, url), ...position };
  }
  return undefined;
}

/**
 * Code for the page, which gives whether it tries. DevTools joins only the sources of one origin, and takes evaluated
 * code for another's, but not a blob.
 */
export function loadAnchor({ url, text, isIgnored, line, column }: Original): string {
  const map = new TraceMap({
    version: 3,
    names: [],
    sources: [url],
    sourcesContent: [text],
    ignoreList: isIgnored ? [0] : [],
    mappings: [[], [[0, 0, line, column]]],
  });
  // Under one name, a breakpoint at an earlier anchor's line would pass to this one.
  const name = `hotscope:///anchors/${crypto.randomUUID().slice(0, 8)}`;
  const anchor = `${ANCHOR} =\n() => {};\n//# sourceURL=${name}${inlineMapComment(encodedMap(map))}`;
  return `${ANCHOR} !== null && location.origin === ${JSON.stringify(new URL(url).origin)} && !!(async (url) => {
    await import(url).catch(() => (${ANCHOR} = null));
    URL.revokeObjectURL(url);
  })(URL.createObjectURL(new Blob([${JSON.stringify(anchor)}], { type: 'text/javascript' })))`;
}

/** Undefined unless the script holds a map with that source. */
async function mapOf(files: Files, script: string, source: string): Promise<TraceMap | undefined> {
  const address = mapAddressIn((await files.read(script)) ?? '');
  const map = address?.startsWith('data:') ? new TraceMap(textOfDataUrl(address), script) : undefined;
  return map?.resolvedSources.includes(source) ? map : undefined;
}

function stampOf(script: string): number {
  return Number(new URL(script).searchParams.get('t'));
}
