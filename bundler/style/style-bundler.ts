import { existsSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { unescape } from 'node:querystring';
import { bundleAsync, type CSSModuleExports, type Dependency } from 'lightningcss';
import { isUrl } from '../../runtime/modules/loader/resolve.ts';
import { CompileError, type Place, placeAt } from '../compile-error.ts';
import type { Asset } from '../compiled.ts';
import type { FileAccess } from '../files/file-access.ts';
import { isPackageFile } from '../files/resolver.ts';
import { spellingHint } from '../files/spelling.ts';
import { prepareCss, RELATIVE_SCHEME } from './prepare-css.ts';

/** Stands for the app's base in compiled CSS, which cannot hold this character. */
export const BASE = '\0';

/** Bundles a stylesheet with what it `@import`s, and publishes the files that it names. */
export class StyleBundler {
  private readonly sources = new Map<string, string>();
  private readonly assets: Asset[] = [];
  private readonly externalImports = new Map<string, string[]>();

  constructor(private readonly options: FileAccess) {}

  async bundle(file: string): Promise<{ css: string; assets: Asset[]; classNames?: Record<string, string> }> {
    const { mode, resolver } = this.options;
    // lightningcss passes on only the message of an error thrown in these callbacks.
    let ownError: unknown;
    const keepError = (error: unknown): never => {
      throw (ownError ??= error);
    };
    const { code, map, dependencies, exports } = await bundleAsync({
      filename: file,
      projectRoot: resolver.root,
      minify: mode === 'production',
      sourceMap: mode === 'development',
      cssModules: /\.module\.css$/i.test(file),
      // Packages carry hacks for old browsers, which their users cannot mend.
      errorRecovery: isPackageFile(file),
      analyzeDependencies: true,
      resolver: {
        read: (path) => this.read(path).catch(keepError),
        resolve: (specifier, from) => this.resolveImport(specifier, from).catch(keepError),
      },
    }).catch((error) => {
      throw ownError ?? new CompileError(error.message, error.loc && this.place(error.fileName, error.loc));
    });

    // On the first line, so that the map's lines stay true. Files are read in any order, so the rules are sorted by file.
    let css =
      [...this.externalImports]
        .sort()
        .flatMap(([, rules]) => rules)
        .join('') + code.toString();
    for (const dependency of dependencies ?? []) {
      if (dependency.type !== 'url') continue;
      const url = await this.publish(dependency);
      css = css.replaceAll(dependency.placeholder, () => url.replace(/["\\\n]/g, (char) => `\\${char}`));
    }
    if (map) css += sourceMapComment(map);
    return { css, assets: this.assets, classNames: exports ? classNamesOf(exports) : undefined };
  }

  private async read(file: string): Promise<string> {
    const source = await this.options.reader.source(file);
    this.sources.set(file, source);
    const { css, externalImports } = prepareCss(source, (url) => (isUrl(url) ? url : this.publicUrl(url)));
    this.externalImports.set(file, externalImports);
    return css;
  }

  private publicUrl(url: string): string | undefined {
    return this.options.resolver.publicFile(unescape(url.replace(/[?#].*/s, ''))) && BASE + url.slice(1);
  }

  private async resolveImport(specifier: string, from: string): Promise<string> {
    try {
      return this.options.resolver.resolve(specifier, from, 'style').file ?? '';
    } catch (error) {
      const source = this.sources.get(from) ?? '';
      throw new CompileError(
        (error as Error).message,
        this.place(from, placeAt(source, source.indexOf(specifier))),
      );
    }
  }

  private async publish({ url: marked, loc }: Extract<Dependency, { type: 'url' }>): Promise<string> {
    const url = marked.replace(RELATIVE_SCHEME, '');
    const { resolver, reader } = this.options;
    const [, path = '', suffix = ''] = /^([^?#]*)(.*)/s.exec(url) ?? [];
    if (isUrl(url) || path === '') return url;
    const from = resolve(resolver.root, loc.filePath);
    const file = join(path.startsWith('/') ? resolver.root : dirname(from), unescape(path));
    if (!existsSync(file)) {
      // If it is not in public/, it may come from another server's route.
      if (path.startsWith('/')) return this.publicUrl(url) ?? url;
      throw new CompileError(`Cannot find '${url}'.${spellingHint(file)}`, this.place(from, loc.start));
    }
    const asset = await reader.asset(file);
    this.assets.push(asset);
    return BASE + asset.path + suffix;
  }

  private place(file: string, { line, column }: Pick<Place, 'line' | 'column'>): Place {
    return { file: this.options.resolver.idOf(file), source: this.sources.get(file) ?? '', line, column };
  }
}

function sourceMapComment(map: Uint8Array): string {
  const fromRoot = { ...JSON.parse(map.toString()), sourceRoot: '/' };
  const encoded = Buffer.from(JSON.stringify(fromRoot)).toString('base64');
  return `\n/*# source${'MappingURL'}=data:application/json;charset=utf-8;base64,${encoded} */`;
}

/** Sorted, since lightningcss lists them in a different order each time. */
function classNamesOf(exports: CSSModuleExports): Record<string, string> {
  const entries = Object.entries(exports).map(([local, { name, composes }]) => [
    local,
    [name, ...composes.map((composed) => composed.name)].join(' '),
  ]);
  return Object.fromEntries(entries.sort());
}
