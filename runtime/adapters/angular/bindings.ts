import type { ExportSpecifier } from 'es-module-lexer/js';

// A page cannot read the path aliases of tsconfig.json, and a file that only re-exports leaves no trace in a bundle.
// But esbuild gives each top-level binding a name of its own, so the compiled code shows whose binding a file uses.

const DECLARATION = /^(?:var|let|const|class|(?:async )?function\*?) ([\w$]+)/gm;
/** Neither a member nor the key of one. */
const IDENTIFIER = /(?<![\w$"']|[^.]\.)[A-Za-z_$][\w$]*(?![\w$:])/g;
const IMPORTED = /([\w$]+)(?: as ([\w$]+))?(?=\s*[,}])/g;

/** The top-level names of one bundle. */
export interface Bindings {
  /** The file that declares each. */
  declared: Map<string, string>;
  imported: Map<string, { url: string; name: string }>;
  /** The local name of each export. */
  exported: Map<string, string | undefined>;
  /** Those that each file mentions. */
  used: Map<string, string[]>;
}

export function bindingsIn(
  codeOfFiles: Map<string, string>,
  imports: { url: string; statement: string }[],
  exports: readonly ExportSpecifier[],
): Bindings {
  const own = [...codeOfFiles].filter(([id]) => !id.includes('/node_modules/'));
  const declared = new Map(
    own.flatMap(([id, code]) => [...code.matchAll(DECLARATION)].map(([, name = '']) => [name, id])),
  );
  const imported = new Map(
    imports.flatMap(({ url, statement }) =>
      [...statement.matchAll(IMPORTED)].map(([, name = '', local = name]) => [local, { url, name }]),
    ),
  );
  const usedIn = (code: string): string[] =>
    [...new Set(code.match(IDENTIFIER))].filter((name) => declared.has(name) || imported.has(name));
  return {
    declared,
    imported,
    exported: new Map(exports.map(({ n, ln }) => [n, ln])),
    used: new Map(own.map(([id, code]) => [id, usedIn(code)])),
  };
}

/** The files that declare what `importer` imports under these names, as far as its compiled code uses that. */
export function filesDeclaring(
  names: string[],
  importer: string,
  { declared, imported, used }: Bindings,
  bindingsAt: (url: string) => Bindings | undefined,
): string[] {
  // esbuild numbers a name that is taken, and calls a default export after its file.
  const isWanted = (local: string): boolean =>
    [local, local.replace(/\d+$/, ''), /_(default)\d*$/.exec(local)?.[1]].some((name) =>
      names.includes(name ?? ''),
    );
  const fileOf = (local: string): string | undefined => {
    const source = imported.get(local);
    if (!source) return declared.get(local);
    const other = bindingsAt(source.url);
    return other?.declared.get(other.exported.get(source.name) ?? '');
  };
  const files = (used.get(importer) ?? []).filter(isWanted).flatMap((local) => fileOf(local) ?? []);
  return files.filter((id) => id !== importer);
}
