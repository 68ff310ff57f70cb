import { FlattenMap } from '@jridgewell/trace-mapping';
import { parse } from 'es-module-lexer/js';
import { download } from '../../agent/page/download.ts';
import { idOfPath } from '../bundlers/path-id.ts';
import { bytesOf, hashOf } from '../shared/measures.ts';

/** esbuild writes a file's path above each stretch of its code. Vite puts a statement before the first. */
const FILE_COMMENT = /(?<=^|"\);)\/\/ ((?:[^\s:/]+\/)[^\n:]+\.(?:[cm]?[jt]sx?|json))$/gm;
const MAP_COMMENT = /^(?:\/\/|\/\*)# sourceMappingURL=(\S+)/gm;
/** In a component's metadata each stylesheet is a string, which starts with its path and ends with its map. */
const STYLESHEET_ENDS = /["'`]\/\* ([^*\n]+?) \*\/|\/\*# sourceMappingURL=(\S+) \*\//g;

export interface ComponentStylesheet {
  id: string;
  /** Of its compiled text. */
  hash: string;
  mapUrl: string;
}

/** What one script of the CLI's output says. */
export interface Bundle {
  hash: string;
  size: number;
  /** The bytes of code of each file in it. The file that it was made for comes last. */
  files: Map<string, number>;
  staticImports: string[];
  dynamicImports: { url: string; importer: string | undefined }[];
  /** Whether its components listen for new templates and styles. */
  swapsComponents: boolean;
  /** Those of its components' stylesheets that have a file and a source map. */
  stylesheets: ComponentStylesheet[];
  /** The text of each file that its source map names, as it was saved. */
  sources: Map<string, string>;
}

export async function readBundle(url: string, cache: RequestCache): Promise<Bundle> {
  const { text } = await download(url, cache);
  const code = text.slice(0, [...text.matchAll(MAP_COMMENT)].at(-1)?.index);
  const comments = [...code.matchAll(FILE_COMMENT)].map(({ 1: path = '', index }) => ({
    id: idOfPath(path),
    index,
  }));
  const files = new Map<string, number>();
  for (const [position, { id, index }] of comments.entries()) {
    const size = (files.get(id) ?? 0) + bytesOf(code.slice(index, comments[position + 1]?.index));
    files.delete(id);
    files.set(id, size);
  }
  const imports = parse(code)[0].flatMap(({ n, d, s }) =>
    n && /^\.*\//.test(n) ? { url: new URL(n, url).href, isDynamic: d >= 0, start: s } : [],
  );
  return {
    hash: hashOf(code),
    size: bytesOf(code),
    files,
    staticImports: imports.filter(({ isDynamic }) => !isDynamic).map((each) => each.url),
    dynamicImports: imports
      .filter(({ isDynamic }) => isDynamic)
      .map((each) => ({ url: each.url, importer: comments.findLast(({ index }) => index < each.start)?.id })),
    swapsComponents: code.includes('angular:component-update'),
    stylesheets: stylesheetsIn(code, url),
    sources: await sourcesBehind(text, url),
  };
}

function stylesheetsIn(code: string, url: string): ComponentStylesheet[] {
  return [...code.matchAll(STYLESHEET_ENDS)].flatMap(({ 1: path, index }, position, ends) => {
    const end = ends[position + 1];
    const map = end?.[2];
    if (!path || !map || path.startsWith('angular:')) return [];
    return { id: idOfPath(path), hash: hashOf(code.slice(index, end.index)), mapUrl: new URL(map, url).href };
  });
}

/** Empty for a script or a stylesheet that names no map. */
export async function sourcesBehind(text: string, url: string): Promise<Map<string, string>> {
  const address = [...text.matchAll(MAP_COMMENT)].at(-1)?.[1];
  return address === undefined ? new Map() : readSources(new URL(address, url).href);
}

export async function readSources(mapUrl: string): Promise<Map<string, string>> {
  const { sources, sourcesContent } = new FlattenMap((await download(mapUrl, 'no-store')).text);
  return new Map(
    sources.flatMap((path, index) => {
      const text = sourcesContent?.[index];
      // The CLI's own modules have a scheme. Where it makes no map, Vite makes one that names the bundle.
      const isFile = path?.includes('/') && !path.includes(':');
      return path && isFile && typeof text === 'string' ? [[idOfPath(path), text]] : [];
    }),
  );
}
