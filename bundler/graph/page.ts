import { existsSync, realpathSync, statSync } from 'node:fs';
import { join, sep } from 'node:path';
import { unescape } from 'node:querystring';
import MagicString from 'magic-string';
import { defaultTreeAdapter, type DefaultTreeAdapterTypes as Html, parse } from 'parse5';
import { STYLE_ATTRIBUTE } from '../../runtime/modules/hot/styles.ts';
import type { CompileProblem } from '../../runtime/modules/wire.ts';
import { CompileError, MOST_MESSAGES_A_FILE, placeAt, problemAt } from '../compile-error.ts';
import type { Target } from '../compiled.ts';
import { escapeHtml } from '../escape-html.ts';
import { PAGE_FILE, PAGE_ID } from '../files/app-folder.ts';
import type { Resolver } from '../files/resolver.ts';
import { DEEPEST_NESTING, tooDeep } from '../limits.ts';

/** A tag that names a module, and where the tag or its address stands in the text. */
interface Reference {
  target: Target;
  start: number;
  end: number;
}

export interface Rendering {
  base: string;
  scriptTags: string;
  /** Where a compiled stylesheet is, below the base. */
  stylesheetPath(id: string): string;
  /** Whether each stylesheet's module will take its tag over, to update it. */
  markStylesheets: boolean;
}

const URL_ATTRIBUTES = new Set(['src', 'href', 'srcset', 'poster', 'data']);
/** A link to follow is not a file to publish. */
const NAVIGATING_TAGS = new Set(['a', 'area', 'base']);

/** An app's index.html: the modules that it starts, and the files that it publishes by naming them. */
export class Page {
  /** By URL path. */
  readonly publishedFiles = new Map<string, string>();
  /** Where files that it names would be, if they existed. */
  readonly missingFiles: string[] = [];
  readonly warnings: CompileProblem[] = [];
  private readonly scripts: Reference[] = [];
  private readonly stylesheets: Reference[] = [];
  /** Attributes that name the app's files, each cut where the app's base belongs. */
  private readonly rootedAttributes: { name: string; pieces: string[]; start: number; end: number }[] = [];

  constructor(
    readonly source: string,
    private readonly resolver: Resolver,
  ) {
    this.visit(parsePage(source));
    if (this.scripts.length === 0) {
      throw new CompileError(
        'It starts no module. Add a tag such as <script type="module" src="/main.js"></script>.',
      );
    }
  }

  get entries(): Target[] {
    return [...this.stylesheets, ...this.scripts].map(({ target }) => target);
  }

  get scriptIds(): string[] {
    return this.scripts.map(({ target }) => target.id);
  }

  /** The page for an app under `base`, with `scriptTags` in place of its module scripts. */
  render({ base, scriptTags, stylesheetPath, markStylesheets }: Rendering): string {
    const html = new MagicString(this.source);
    this.scripts.forEach(({ start, end }, index) => html.update(start, end, index === 0 ? scriptTags : ''));
    for (const { target, start, end } of this.stylesheets) {
      const mark = markStylesheets ? ` ${STYLE_ATTRIBUTE}="${escapeHtml(target.id)}"` : '';
      html.update(start, end, `href="${escapeHtml(base + stylesheetPath(target.id))}"${mark}`);
    }
    for (const { name, pieces, start, end } of this.rootedAttributes) {
      html.update(start, end, `${name}="${escapeHtml(pieces.join(base))}"`);
    }
    return html.toString();
  }

  private visit(node: Html.Node): void {
    if ('tagName' in node && !NAVIGATING_TAGS.has(node.tagName)) {
      for (const { prefix, name, value } of node.attrs) {
        if (URL_ATTRIBUTES.has(name)) this.noteAttribute(node, prefix ? `${prefix}:${name}` : name, value);
        if (name === 'style') this.publishUrlsIn(value);
      }
      const [text] = node.childNodes;
      if (node.tagName === 'script' && text && 'value' in text) this.checkInlineScript(node, text.value);
      if (node.tagName === 'style' && text && 'value' in text) this.publishUrlsIn(text.value);
    }
    if ('content' in node) this.visit(node.content);
    if ('childNodes' in node) node.childNodes.forEach((child) => this.visit(child));
  }

  private noteAttribute(element: Html.Element, name: string, value: string): void {
    const { sourceCodeLocation: tag } = element;
    const attribute = tag?.attrs?.[name];
    if (!tag || !attribute) return;
    const { startOffset: start, endOffset: end } = attribute;
    const path = localPath(value);
    const file = path && this.fileAt(path);

    const isModule = element.tagName === 'script' && hasWord(element, 'type', 'module');
    const entry = isModule && path !== undefined ? this.resolveEntry(path, start) : undefined;
    const misspelling = (entry ?? (file ? this.resolver.targetOf(file) : undefined))?.misspelling;
    if (misspelling) this.warn(misspelling, start);
    if (entry) {
      if (!tag.endTag)
        throw new CompileError(
          'This script tag is never closed. Add </script>.',
          placeAt(this.source, tag.startOffset),
        );
      this.scripts.push({ target: { ...entry, isEntry: true }, start: tag.startOffset, end: tag.endOffset });
    } else if (file && hasWord(element, 'rel', 'stylesheet') && !hasWord(element, 'rel', 'alternate')) {
      this.stylesheets.push({ target: this.resolver.targetOf(realpathSync.native(file)), start, end });
    } else {
      if (file && element.tagName === 'script' && /\.([cm]?ts|[jt]sx)$/i.test(file))
        this.warn('A classic script is served as it is. To have it compiled, add type="module".', start);
      const urls = name === 'srcset' ? /[^\s,]+/g : /\S.*/s;
      const pieces = value
        .replace(urls, (url) => (this.publish(url) ? url.replace(/^(\.?\/)?/, '\0') : url))
        .split('\0');
      if (pieces.length > 1) this.rootedAttributes.push({ name, pieces, start, end });
    }
  }

  private checkInlineScript(element: Html.Element, code: string): void {
    const offset = element.sourceCodeLocation?.startOffset ?? 0;
    if (hasWord(element, 'type', 'importmap'))
      this.warn(
        "The app's modules do not use an import map. Give aliases as paths in tsconfig.json.",
        offset,
      );
    else if (hasWord(element, 'type', 'module') && /\b(import|from)\s*\(?\s*["'](?!https?:|\/\/)/.test(code))
      this.warn(
        "An inline script is not compiled, and cannot import the app's modules. Move it to a file.",
        offset,
      );
  }

  private warn(message: string, offset: number): void {
    if (this.warnings.length < MOST_MESSAGES_A_FILE)
      this.warnings.push(problemAt(PAGE_ID, message, placeAt(this.source, offset)));
  }

  private publishUrlsIn(css: string): void {
    for (const [, url = ''] of css.matchAll(/url\(\s*["']?([^"')]+)/g)) this.publish(url);
  }

  /** Returns whether the URL names a file of the app. */
  private publish(url: string): boolean {
    const path = localPath(url);
    const file = path && this.fileAt(path);
    if (file) this.publishedFiles.set(path, this.resolver.targetOf(file).file ?? file);
    const found = Boolean(file || (path && this.resolver.publicFile(path)));
    if (path && !found && !existsSync(join(this.resolver.root, path)))
      this.missingFiles.push(join(this.resolver.root, path));
    return found;
  }

  /** A script in public/ is served as it is, and is no entry. */
  private resolveEntry(path: string, offset: number): Target | undefined {
    if (!this.fileAt(path) && this.resolver.publicFile(path)) return undefined;
    try {
      return this.resolver.resolve(path, join(this.resolver.root, PAGE_FILE), 'import');
    } catch (error) {
      throw new CompileError((error as Error).message, placeAt(this.source, offset));
    }
  }

  private fileAt(path: string): string | undefined {
    const file = join(this.resolver.root, path);
    return file.startsWith(this.resolver.root + sep) && existsSync(file) && statSync(file).isFile()
      ? file
      : undefined;
  }
}

/** It stops at the limit, since the parser's time grows with the square of the depth. */
function parsePage(source: string): Html.Document {
  let depth = 0;
  const treeAdapter: typeof defaultTreeAdapter = {
    ...defaultTreeAdapter,
    onItemPush({ sourceCodeLocation }) {
      if (++depth > DEEPEST_NESTING) throw tooDeep(source, sourceCodeLocation?.startOffset ?? 0);
    },
    onItemPop: () => void depth--,
  };
  return parse(source, { sourceCodeLocationInfo: true, treeAdapter });
}

function localPath(url: string): string | undefined {
  const app = 'http://app.invalid';
  const parsed = URL.canParse(url, app) ? new URL(url, app) : undefined;
  return parsed?.origin === app ? unescape(parsed.pathname) : undefined;
}

function hasWord({ attrs }: Html.Element, attribute: string, word: string): boolean {
  return attrs.some(
    ({ name, value }) => name === attribute && value.toLowerCase().split(/\s+/).includes(word),
  );
}
