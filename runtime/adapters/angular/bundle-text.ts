import { FlattenMap } from '@jridgewell/trace-mapping';
import { parse } from 'es-module-lexer/js';
import { download } from '../../agent/page/download.ts';
import { idOfPath } from '../bundlers/path-id.ts';
import { bytesOf, hashOf } from '../shared/measures.ts';
import { type Bindings, bindingsIn } from './bindings.ts';

/** esbuild writes a file's path above each stretch of its code. Vite puts a statement before the first. */
const FILE_COMMENT = /(?<=^|"\);)\/\/ ((?:[^\s:/]+\/)[^\n:]+\.(?:[cm]?[jt]sx?|json))$/gm;
const MAP_COMMENT = /^(?:\/\/|\/\*)# sourceMappingURL=(\S+)/gm;
/** In a component's metadata each stylesheet is a string, which starts with its path and ends with its map. */
const STYLESHEET_ENDS = /["'`]\/\* ([^*\n]+?) \*\/|\/\*# sourceMappingURL=(\S+) \*\//g;
/** Vite adds it where a bundle has been built a second time under one name, as after an undo. */
const STAMP = /\?t=\d+$/;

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
  bindings: Bindings;
  staticImports: string[];
  /** `address` is what the page asks for, which may have a stamp. */
  dynamicImports: { url: string; address: string; importer: string | undefined }[];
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
  const files = new Map<string, string>();
  for (const [position, { id, index }] of comments.entries()) {
    const soFar = (files.get(id) ?? '') + code.slice(index, comments[position + 1]?.index);
    files.delete(id);
    files.set(id, soFar);
  }
  const [specifiers, exports] = parse(code);
  const imports = specifiers.flatMap(({ n, d, s, ss }) => {
    if (!n || !/^\.*\//.test(n)) return [];
    const address = new URL(n, url).href;
    return {
      url: address.replace(STAMP, ''),
      address,
      isDynamic: d >= 0,
      start: s,
      statement: code.slice(ss, s),
    };
  });
  const staticImports = imports.filter(({ isDynamic }) => !isDynamic);
  return {
    hash: hashOf(code),
    size: bytesOf(code),
    files: new Map([...files].map(([id, ofFile]) => [id, bytesOf(ofFile)])),
    bindings: bindingsIn(files, staticImports, exports),
    staticImports: staticImports.map((each) => each.url),
    dynamicImports: imports
      .filter(({ isDynamic }) => isDynamic)
      .map((each) => ({
        url: each.url,
        address: each.address,
        importer: comments.findLast(({ index }) => index < each.start)?.id,
      })),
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
