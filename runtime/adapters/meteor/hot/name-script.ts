import { inlineMapComment } from '../../../../common/source-map-comment.ts';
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
  // Under its first address, DevTools would go on opening the text that came with the bundle.
  const sourceUrl = original && original + UPDATED;
  const map = given && sourceUrl ? { ...given, sources: [sourceUrl] } : null;
  const mapComment = map ? inlineMapComment(map) : '';
  const named = `(${code})\n//# sourceURL=${url}${mapComment}`;
  return { url, sourceUrl, map, content: { code: `eval(${JSON.stringify(named)})`, map: EMPTY_MAP } };
}
