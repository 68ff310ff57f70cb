import { existsSync, realpathSync, statSync } from 'node:fs';
import { join, sep } from 'node:path';
import { unescape } from 'node:querystring';
import MagicString from 'magic-string';
import { type DefaultTreeAdapterTypes as Html, parse } from 'parse5';
import { STYLE_ATTRIBUTE } from '../../runtime/modules/hot/styles.ts';
import { CompileError, placeAt } from '../compile-error.ts';
import type { Target } from '../compiled.ts';
import { escapeHtml } from '../escape-html.ts';
import { PAGE_FILE } from '../files/app-folder.ts';
import type { Resolver } from '../files/resolver.ts';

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
  private readonly scripts: Reference[] = [];
  private readonly stylesheets: Reference[] = [];
  /** Attributes that name the app's files, each cut where the app's base belongs. */
  private readonly rootedAttributes: { name: string; pieces: string[]; start: number; end: number }[] = [];

  constructor(
    readonly source: string,
    private readonly resolver: Resolver,
  ) {
    this.visit(parse(source, { sourceCodeLocationInfo: true }));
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
    if (entry) {
      if (!tag.endTag)
        throw new CompileError(
          'This script tag is never closed. Add </script>.',
          placeAt(this.source, tag.startOffset),
        );
      this.scripts.push({ target: entry, start: tag.startOffset, end: tag.endOffset });
    } else if (file && hasWord(element, 'rel', 'stylesheet') && !hasWord(element, 'rel', 'alternate')) {
      this.stylesheets.push({ target: this.resolver.targetOf(realpathSync(file)), start, end });
    } else {
      const urls = name === 'srcset' ? /[^\s,]+/g : /\S.*/s;
      const pieces = value
        .replace(urls, (url) => (this.publish(url) ? url.replace(/^(\.?\/)?/, '\0') : url))
        .split('\0');
      if (pieces.length > 1) this.rootedAttributes.push({ name, pieces, start, end });
    }
  }

  private publishUrlsIn(css: string): void {
    for (const [, url = ''] of css.matchAll(/url\(\s*["']?([^"')]+)/g)) this.publish(url);
  }

  /** Returns whether the URL names a file of the app. */
  private publish(url: string): boolean {
    const path = localPath(url);
    const file = path && this.fileAt(path);
    if (file) this.publishedFiles.set(path, file);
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
