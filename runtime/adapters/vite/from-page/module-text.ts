import { type ImportSpecifier, parse } from 'es-module-lexer/js';
import { subscribes } from '../../../libraries/subscription-names.ts';
import { bytesOf, hashOf } from '../../shared/measures.ts';
import { type RefreshCheck, refreshCheckIn, whoAccepts } from '../compiled-code.ts';
import type { Scan } from '../protocol.ts';

/** What the code of a module says, as Vite serves it. Imports are addresses. */
export interface ModuleText {
  /** The same as long as its own code is, whatever addresses its imports have. */
  hash: string;
  /** Of its source map, which holds its source. */
  sourceHash?: string;
  size: number | null;
  /** False for code that could be a classic script too. */
  hasModuleSyntax: boolean;
  staticImports: string[];
  dynamicImports: string[];
  exports: string[] | null;
  /** What Vite calls it, if it mentions `import.meta.hot`. Such a module tells when it runs. */
  hotUrl?: string;
  acceptsItself: boolean;
  acceptsSomeExports: boolean;
  /** As Vite calls them in updates. */
  acceptedUrls: string[];
  acceptSetBy: string | null;
  refreshCheck?: RefreshCheck;
  /** A stylesheet that is built from the class names in all of the app's sources. */
  scans?: Scan;
  /** The name of a call at its top level that may subscribe to something. */
  subscribesBy?: string;
  /** Where the app's root is on the server's disk, if a plugin has written that into it. */
  rootOnDisk?: string;
}

const STRING = /"(?:[^"\\]|\\.)*"|'[^']*'|`[^`]*`/g;
/** Vite's server goes by this very text, and takes any other first argument for a callback. */
const ACCEPT_CALL = /\.hot\??\.accept(Exports)?[^(]*\(\s*(\[[^\]]*\]|"(?:[^"\\]|\\.)*"|'[^']*'|`[^`]*`)?/y;
const HOT_URL = /__vite__createHotContext\(("(?:[^"\\]|\\.)*")\)/;
const OWN_PATH = /(?:__vite__id =|_jsxFileName =|['"]__file['"],) ?"([^"]+)"/;
const TOP_LEVEL_CALL = /^(?:export )?(?:(?:const|let|var) \w+ = )?(?:[\w$]+\.)*([\w$]+)\(/gm;

export const EMPTY_TEXT: ModuleText = {
  hash: '',
  size: null,
  hasModuleSyntax: true,
  staticImports: [],
  dynamicImports: [],
  exports: null,
  acceptsItself: false,
  acceptsSomeExports: false,
  acceptedUrls: [],
  acceptSetBy: null,
};

export function readModuleText(served: string, address: string, id: string): ModuleText {
  const mapAt = served.lastIndexOf('\n//# sourceMappingURL=');
  const code = mapAt === -1 ? served : served.slice(0, mapAt);
  const [imports, exported, , hasModuleSyntax] = parse(code);
  const addressesOf = (wanted: ImportSpecifier[]): string[] =>
    wanted.flatMap(({ n }) => (n && /^(\.*\/|https?:)/.test(n) ? new URL(n, address).href : []));
  const exports = exported.map(({ n }) => n);
  const hotUrl = HOT_URL.exec(code)?.[1];
  const acceptSetBy = whoAccepts(code);
  return {
    hash: hashOf(steadyForm(code)),
    sourceHash: mapAt === -1 || id.includes('/node_modules/') ? undefined : hashOf(served.slice(mapAt)),
    size: bytesOf(code),
    hasModuleSyntax,
    staticImports: addressesOf(imports.filter(({ d }) => d === -1)),
    dynamicImports: addressesOf(imports.filter(({ d }) => d >= 0)),
    exports,
    hotUrl: hotUrl && JSON.parse(hotUrl),
    ...acceptancesIn(
      code,
      imports.filter(({ d }) => d === -2),
      exports,
    ),
    acceptSetBy,
    refreshCheck: refreshCheckIn(code),
    scans: acceptSetBy === 'Vite' ? scanOf(code) : undefined,
    subscribesBy: [...code.matchAll(TOP_LEVEL_CALL)]
      .map(([, name = '']) => name)
      .find((name) => subscribes(name) && name !== 'addEventListener' && name !== 'observe'),
    rootOnDisk: rootIn(code, id),
  };
}

/** Without stamps. And Vite 8 declares what is taken from CommonJS packages in whatever order it has resolved those. */
function steadyForm(code: string): string {
  const statements = code.replace(/[?&](t=\d{13}|(?=\w))/g, '').split(';');
  const isInterop = (statement: string): boolean => statement.includes('__vite__cjs');
  const interop = statements.filter(isInterop).map((statement) => statement.trim());
  return [...interop.sort(), ...statements.filter((each) => !isInterop(each))].join(';');
}

function rootIn(code: string, id: string): string | undefined {
  const path = OWN_PATH.exec(code)?.[1];
  return path?.endsWith(id) && path !== id ? path.slice(0, -id.length) : undefined;
}

export function readStylesheet(css: string): ModuleText {
  return {
    ...EMPTY_TEXT,
    hash: hashOf(css),
    size: bytesOf(css),
    acceptsItself: true,
    acceptSetBy: 'Vite',
    scans: scanOf(css),
  };
}

/** A stylesheet that only applies Tailwind's classes has neither of these layers. */
function scanOf(css: string): Scan | undefined {
  if (css.includes('tailwindcss v4')) return /@layer [\w ,]*utilities/.test(css) ? 'all' : undefined;
  return /tailwindcss v3|--tw-border-spacing-x: 0/.test(css) ? 'scripts' : undefined;
}

function acceptancesIn(
  code: string,
  importMetas: ImportSpecifier[],
  exports: string[],
): Pick<ModuleText, 'acceptsItself' | 'acceptsSomeExports' | 'acceptedUrls'> {
  const calls = importMetas.flatMap(({ e }) => {
    ACCEPT_CALL.lastIndex = e;
    const [call, ofExports, argument] = ACCEPT_CALL.exec(code) ?? [];
    const names = argument && (argument.match(STRING) ?? []).map(unquote);
    return call === undefined ? [] : [{ ofExports, names: names || undefined }];
  });
  const [ofExports, ofModules] = [
    calls.filter((call) => call.ofExports),
    calls.filter((call) => !call.ofExports),
  ];
  const acceptedExports = ofExports.flatMap(({ names = [] }) => names);
  const acceptsItself =
    ofModules.some(({ names }) => !names) ||
    (ofExports.length > 0 && exports.every((name) => acceptedExports.includes(name)));
  return {
    acceptsItself,
    acceptsSomeExports: ofExports.length > 0 && !acceptsItself,
    acceptedUrls: ofModules.flatMap(({ names = [] }) => names),
  };
}

/** Vite writes each accepted URL as JSON, and that of a virtual module starts with an escape. */
function unquote(literal: string): string {
  return literal.startsWith('"') ? JSON.parse(literal) : literal.slice(1, -1);
}
