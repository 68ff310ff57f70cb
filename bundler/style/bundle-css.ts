import type { CSSModuleExports, UrlDependency } from 'lightningcss';
import { CompileError } from '../compile-error.ts';
import type { Mode } from '../compiled.ts';
import { prepareCss } from './prepare-css.ts';

/** What an `@import` or a `composes` leads to: a file to bundle, or an address that stays for the browser. */
export type StyleLink = { file: string } | { url: string };

export interface Sheet {
  id: string;
  source: string;
  /** By specifier, as far as they are known. */
  links: [string, StyleLink][];
}

export interface CssInput {
  root: string;
  entry: string;
  mode: Mode;
  inPackage: boolean;
  /** By file. */
  sheets: Record<string, Sheet>;
}

export interface BundledCss {
  css: string;
  map?: string;
  urls: UrlDependency[];
  exports?: CSSModuleExports;
}

/** Stands in for a sheet that is not known yet. */
const UNKNOWN = 'unknown.css';

/** It reads no file. If it meets specifiers that `sheets` does not explain, it returns those, to be called again. */
export async function bundleCss(
  input: CssInput,
): Promise<BundledCss | { unknown: [from: string, specifier: string][] }> {
  const { root, entry, mode, inPackage, sheets } = input;
  const { bundleAsync } = await import('lightningcss');
  const unknown: [string, string][] = [];
  const linkOf = (from: string, specifier: string): Partial<Record<'file' | 'url', string>> => {
    const link = sheets[from]?.links.find(([written]) => written === specifier)?.[1];
    if (!link) unknown.push([from, specifier]);
    return link ?? {};
  };
  const prepared = new Map(
    Object.entries(sheets).map(([file, sheet]) => [
      file,
      prepareCss(sheet, (specifier) => linkOf(file, specifier).url),
    ]),
  );
  if (unknown.length > 0) return { unknown };

  try {
    const { code, map, dependencies, exports } = await bundleAsync({
      filename: entry,
      projectRoot: root,
      minify: mode === 'production',
      sourceMap: mode === 'development',
      cssModules: /\.module\.css$/i.test(entry),
      // Packages carry hacks for old browsers, which their users cannot mend.
      errorRecovery: inPackage,
      analyzeDependencies: true,
      resolver: {
        read: (file) => prepared.get(file)?.css ?? '',
        resolve: (specifier, from) => linkOf(from, specifier).file ?? UNKNOWN,
      },
    });
    if (unknown.length > 0) return { unknown };
    // On the first line, so that the map's lines stay true.
    const imports = [...prepared.keys()].sort().flatMap((file) => prepared.get(file)?.externalImports ?? []);
    return {
      css: imports.join('') + code.toString(),
      map: map?.toString(),
      urls: (dependencies ?? []).filter((dependency) => dependency.type === 'url'),
      exports: exports ?? undefined,
    };
  } catch (error) {
    if (unknown.length > 0) return { unknown };
    const { message, fileName, loc } = error as Error & {
      fileName: string;
      loc?: UrlDependency['loc']['start'];
    };
    const sheet = sheets[fileName];
    throw new CompileError(message, loc && sheet && { ...loc, file: sheet.id, source: sheet.source });
  }
}
