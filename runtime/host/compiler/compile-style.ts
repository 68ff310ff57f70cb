import { existsSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { unescape } from 'node:querystring';
import { bundleAsync, type CSSModuleExports, type Dependency } from 'lightningcss';
import { isUrl } from '../../modules/loader/context.ts';
import { CompileError, type Place, placeAt } from './compile-error.ts';
import { type Asset, commonJsFactory, type Compiled, type Mode, type Target } from './compiled.ts';
import { isPackageFile, type Resolver } from './resolver.ts';
import type { SourceReader } from './source-reader.ts';
import { spellingHint } from './spelling.ts';

export interface StyleOptions {
  mode: Mode;
  resolver: Resolver;
  reader: SourceReader;
}

/** Stands for the app's base in compiled CSS, which cannot hold this character. */
const BASE = '\0';

/** Compiles a stylesheet, with what it `@import`s, into a module that applies it and accepts its own updates. */
export async function compileStyle(
  file: string,
  { variant }: Target,
  options: StyleOptions,
): Promise<Compiled> {
  const { css, assets, classNames } = await new StyleBundler(options).bundle(file);
  const text = css
    .split(BASE)
    .map((part) => JSON.stringify(part))
    .join(' + context.url("") + ');
  const isHot = options.mode === 'development';
  const body =
    variant === 'sheet'
      ? exportSheet(text, isHot)
      : `${isHot ? `context.style(${text});` : addStyle(text)}\nmodule.exports = ${JSON.stringify(classNames)};`;
  return {
    code: commonJsFactory('context', isHot ? `${body}\nmodule.hot.accept();` : body),
    format: 'commonjs',
    requests: [],
    assets,
    stylesheet: (base) => css.replaceAll(BASE, () => base),
  };
}

/** A CSP may refuse the element. It has no say over a constructed sheet. */
function addStyle(text: string): string {
  return `const style = document.head.appendChild(Object.assign(document.createElement("style"), { textContent: ${text} }));
if (!style.sheet) {
  const sheet = new CSSStyleSheet();
  sheet.replaceSync(style.textContent);
  document.adoptedStyleSheets.push(sheet);
}`;
}

/** Importers keep the object that they adopted, so each version fills the same one. */
function exportSheet(text: string, isHot: boolean): string {
  return [
    `const sheet = ${isHot ? 'module.hot.data?.sheet ?? ' : ''}new CSSStyleSheet();`,
    `sheet.replaceSync(${text});`,
    'module.exports = { __esModule: true, default: sheet };',
    isHot ? 'module.hot.dispose(function keepSheet(data) { data.sheet = sheet; });' : '',
  ].join('\n');
}

class StyleBundler {
  private readonly sources = new Map<string, string>();
  private readonly assets: Asset[] = [];

  constructor(private readonly options: StyleOptions) {}

  async bundle(file: string): Promise<{ css: string; assets: Asset[]; classNames: Record<string, string> }> {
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
      analyzeDependencies: { preserveImports: true },
      resolver: {
        read: (path) => this.read(path).catch(keepError),
        resolve: (specifier, from) => this.resolveImport(specifier, from).catch(keepError),
      },
    }).catch((error) => {
      throw ownError ?? new CompileError(error.message, error.loc && this.place(error.fileName, error.loc));
    });

    let css = code.toString();
    for (const dependency of dependencies ?? []) {
      if (dependency.type !== 'url' && dependency.type !== 'import') continue;
      const url = dependency.type === 'url' ? await this.publish(dependency) : dependency.url;
      css = css.replaceAll(dependency.placeholder, () => url.replace(/["\\\n]/g, (char) => `\\${char}`));
    }
    if (map) css += sourceMapComment(map);
    return { css, assets: this.assets, classNames: classNamesOf(exports ?? {}) };
  }

  private async read(file: string): Promise<string> {
    const source = await this.options.reader.source(file);
    this.sources.set(file, source);
    return source;
  }

  private async resolveImport(specifier: string, from: string): Promise<string | { external: string }> {
    if (isUrl(specifier)) return { external: specifier };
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

  private async publish({ url, loc }: Extract<Dependency, { type: 'url' }>): Promise<string> {
    const { resolver, reader } = this.options;
    const [, path = '', suffix = ''] = /^([^?#]*)(.*)/s.exec(url) ?? [];
    if (isUrl(url) || path === '') return url;
    const from = resolve(resolver.root, loc.filePath);
    const file = join(path.startsWith('/') ? resolver.root : dirname(from), unescape(path));
    if (!existsSync(file)) {
      // It may be in public/, or come from another server's route.
      if (path.startsWith('/')) return url;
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
