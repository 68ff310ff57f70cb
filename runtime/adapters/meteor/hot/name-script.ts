import { decodedMappings, encodedMappings, type SourceMapSegment, TraceMap } from '@jridgewell/trace-mapping';
import type { ChangedFile, SourceMap } from '../internals.ts';
import { sourceUrlOf, UPDATED } from '../module-ids.ts';

export interface NamedScript {
  url: string;
  /** Both are null for a file that has no source to map to. */
  sourceUrl: string | null;
  map: SourceMap | null;
  /** For Meteor to evaluate. */
  content: ChangedFile['content'];
}

const EMPTY_MAP: SourceMap = { version: 3, sources: [], names: [], mappings: '' };

/**
 * Meteor evaluates every update of every module under one script name, so a stack frame does not tell whose it is.
 * This wraps the code in a second direct `eval`: the same function in the same scope, under a name of its own.
 */
export function nameScript(
  { path, content: { code, map: given } }: ChangedFile,
  version: number,
): NamedScript {
  // A parenthesis or a quote would end the name in a stack trace.
  const url = `meteor://updates${encodeURI(path).replace(/[()']/g, '_')}?${version}`;
  const original = given?.sources?.length === 1 ? sourceUrlOf(path) : null;
  const sourceUrl = original && original + UPDATED;
  const map = given && sourceUrl ? { ...given, sources: [sourceUrl] } : null;
  const mapComment =
    map && original ? `\n//# sourceMappingURL=${toDataUrl(alsoMappedTo(original, map))}` : '';
  const named = `(${code})\n//# sourceURL=${url}${mapComment}`;
  return { url, sourceUrl, map, content: { code: `eval(${JSON.stringify(named)})`, map: EMPTY_MAP } };
}

/**
 * DevTools opens the bundle's old text for a source's first address, so links to the new text need a second one.
 * Breakpoints are kept by address, and go on working because each position is mapped to both.
 */
function alsoMappedTo(source: string, map: SourceMap): SourceMap {
  const inBoth = (segment: SourceMapSegment): SourceMapSegment[] =>
    segment.length === 1 ? [segment] : [segment.with(1, 1) as SourceMapSegment, segment];
  const [text = null] = map.sourcesContent ?? [];
  const both = { ...map, sources: [...map.sources, source], sourcesContent: [text, text] };
  const mappings = decodedMappings(new TraceMap(map)).map((line) => line.flatMap(inBoth));
  return { ...both, mappings: encodedMappings(new TraceMap({ ...both, mappings })) };
}

function toDataUrl(map: SourceMap): string {
  return `data:application/json;charset=utf-8,${encodeURIComponent(JSON.stringify(map)).replaceAll("'", '%27')}`;
}
