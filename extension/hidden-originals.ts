import {
  encodedMap,
  isIgnored,
  originalPositionFor,
  sourceContentFor,
  TraceMap,
} from '@jridgewell/trace-mapping';
import { diffLines } from 'diff';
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

/** For a place in a script, counted from 1. Undefined unless the script's address is that of its source, and that still has the line. */
export async function findHiddenOriginal(
  files: Files,
  script: string,
  line: number,
  column: number,
): Promise<Original | undefined> {
  const [url = ''] = script.split('?');
  const ran = await mapOf(files, script, url);
  if (!ran) return undefined;
  // DevTools keeps the breakpoints of the newest script only as long as no map has another text.
  const newest = (await newestMapOf(files, url)) ?? ran;
  const [before, text] = [sourceContentFor(ran, url), sourceContentFor(newest, url)];
  if (before === null || text === null) return undefined;
  const source = { url, text, isIgnored: isIgnored(newest, url) };
  if (line === 1 && column === 1) return { ...source, line: 0, column: 0 };
  const place = originalPositionFor(ran, { line, column: column - 1 });
  if (place.source !== url) return undefined;
  const moved = lineAfterEdit(place.line - 1, before, text);
  return moved === undefined ? undefined : { ...source, line: moved, column: place.column };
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

/** Where a line, counted from 0, has gone. Undefined if the edit has changed it or taken it out. */
function lineAfterEdit(line: number, before: string, after: string): number | undefined {
  let [from, to] = [0, 0];
  for (const { count, added, removed } of diffLines(before, after, { ignoreWhitespace: true })) {
    if (!added && line < from + count) return removed ? undefined : to + line - from;
    if (!added) from += count;
    if (!removed) to += count;
  }
  return undefined;
}

async function newestMapOf(files: Files, source: string): Promise<TraceMap | undefined> {
  const versions = files.urls.filter((each) => each.split('?')[0] === source);
  for (const version of versions.sort((a, b) => stampOf(b) - stampOf(a))) {
    const map = await mapOf(files, version, source);
    if (map) return map;
  }
  return undefined;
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
