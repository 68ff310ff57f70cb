import { contentHash } from '../../common/node/hash.ts';
import { commonJsFactory, type Compiled, type Target } from '../compiled.ts';
import type { FileAccess } from '../files/file-access.ts';
import { BASE, StyleBundler } from './style-bundler.ts';

/** Compiles a stylesheet, with what it `@import`s, into a module that applies it and accepts its own updates. */
export async function compileStyle(
  file: string,
  { variant }: Target,
  options: FileAccess,
): Promise<Compiled> {
  const bundler = new StyleBundler(options);
  const { css, assets, classNames } = await bundler.bundle(file);
  const text = css
    .split(BASE)
    .map((part) => JSON.stringify(part))
    .join(' + context.url("") + ');
  const isHot = options.mode === 'development';
  const body =
    variant === 'sheet'
      ? exportSheet(text, isHot)
      : `${isHot ? `context.style(${text});` : addStyle(text)}\nmodule.exports = ${JSON.stringify(classNames ?? {})};`;
  return {
    code: commonJsFactory('context', isHot ? `${body}\n${acceptUpdates(classNames)}` : body),
    format: 'commonjs',
    requests: [],
    assets,
    warnings: bundler.warnings,
    stylesheet: (base) => css.replaceAll(BASE, () => base),
  };
}

/** Importers hold the class names, so they must run again when those change. */
function acceptUpdates(classNames: Record<string, string> | undefined): string {
  if (!classNames) return 'module.hot.accept();';
  const names = JSON.stringify(contentHash(JSON.stringify(classNames)));
  return `module.hot.accept();
if (module.hot.data && module.hot.data.classNames !== ${names}) module.hot.invalidate();
module.hot.dispose(function noteClassNames(data) { data.classNames = ${names}; });`;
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
