import { existsSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { unescape } from 'node:querystring';
import type { CSSModuleExports, UrlDependency } from 'lightningcss';
import { isUrl } from '../../runtime/modules/loader/resolve.ts';
import type { CompileProblem } from '../../runtime/modules/wire.ts';
import { CompileError, type Place, placeAt, problemAt } from '../compile-error.ts';
import type { Asset } from '../compiled.ts';
import { inCompiler } from '../compiler/compiler-pool.ts';
import type { FileAccess } from '../files/file-access.ts';
import { isPackageFile } from '../files/resolver.ts';
import { spellingHint } from '../files/spelling.ts';
import type { BundledCss, Sheet, StyleLink } from './bundle-css.ts';
import { RELATIVE_SCHEME } from './prepare-css.ts';

/** Stands for the app's base in compiled CSS, which cannot hold this character. */
export const BASE = '\0';

/** Bundles a stylesheet with what it `@import`s, and publishes the files that it names. */
export class StyleBundler {
  readonly warnings: CompileProblem[] = [];
  private readonly sheets: Record<string, Sheet> = {};
  private readonly assets: Asset[] = [];

  constructor(private readonly options: FileAccess) {}

  async bundle(file: string): Promise<{ css: string; assets: Asset[]; classNames?: Record<string, string> }> {
    const { urls, map, exports, ...bundled } = await this.withImports(file);
    let { css } = bundled;
    for (const dependency of urls) {
      const url = await this.publish(dependency);
      css = css.replaceAll(dependency.placeholder, () => url.replace(/["\\\n]/g, (char) => `\\${char}`));
    }
    if (map) css += sourceMapComment(map);
    return { css, assets: this.assets, classNames: exports && classNamesOf(exports) };
  }

  private async withImports(entry: string): Promise<BundledCss> {
    const { mode, resolver } = this.options;
    const input = { root: resolver.root, entry, mode, inPackage: isPackageFile(entry), sheets: this.sheets };
    await this.read(entry);
    for (;;) {
      const result = await inCompiler('bundleCss', input);
      if (!('unknown' in result)) return result;
      for (const [from, specifier] of result.unknown) {
        const link = this.resolveImport(specifier, from);
        this.sheets[from]?.links.push([specifier, link]);
        if ('file' in link) await this.read(link.file);
      }
    }
  }

  private async read(file: string): Promise<void> {
    const { resolver, reader } = this.options;
    this.sheets[file] ??= { id: resolver.idOf(file), source: await reader.source(file), links: [] };
  }

  private publicUrl(url: string): string | undefined {
    return this.options.resolver.publicFile(unescape(url.replace(/[?#].*/s, ''))) && BASE + url.slice(1);
  }

  private resolveImport(specifier: string, from: string): StyleLink {
    const url = isUrl(specifier) ? specifier : this.publicUrl(specifier);
    if (url) return { url };
    const source = this.sheets[from]?.source ?? '';
    const place = (): Place => this.place(from, placeAt(source, source.indexOf(specifier)));
    try {
      const { file, misspelling } = this.options.resolver.resolve(specifier, from, 'style');
      if (misspelling) this.warnings.push(problemAt(from, misspelling, place()));
      return { file: file ?? '' };
    } catch (error) {
      throw new CompileError((error as Error).message, place());
    }
  }

  private async publish({ url: marked, loc }: UrlDependency): Promise<string> {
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
    const { file: onDisk, misspelling } = resolver.targetOf(file);
    if (misspelling) this.warnings.push(problemAt(from, misspelling, this.place(from, loc.start)));
    const asset = await reader.asset(onDisk ?? file);
    this.assets.push(asset);
    return BASE + asset.path + suffix;
  }

  private place(file: string, { line, column }: Pick<Place, 'line' | 'column'>): Place {
    return { file: this.options.resolver.idOf(file), source: this.sheets[file]?.source ?? '', line, column };
  }
}

function sourceMapComment(map: string): string {
  const fromRoot = { ...JSON.parse(map), sourceRoot: '/' };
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
