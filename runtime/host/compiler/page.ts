import { existsSync, realpathSync, statSync } from 'node:fs';
import { join, sep } from 'node:path';
import { unescape } from 'node:querystring';
import MagicString from 'magic-string';
import { type DefaultTreeAdapterTypes as Html, parse } from 'parse5';
import { STYLE_ATTRIBUTE } from '../../modules/loader/styles.ts';
import { CompileError, placeAt } from './compile-error.ts';
import type { Target } from './compiled.ts';
import type { Resolver } from './resolver.ts';
import { spellingHint } from './spelling.ts';

export const PAGE_FILE = 'index.html';

/** A tag that names a module, and where the tag or its address stands in the text. */
interface Reference {
  target: Target;
  start: number;
  end: number;
}

const URL_ATTRIBUTES = new Set(['src', 'href', 'poster', 'data']);
/** A link to follow is not a file to publish. */
const NAVIGATING_TAGS = new Set(['a', 'area', 'base']);

/** An app's index.html: the modules that it starts, and the files that it publishes by naming them. */
export class Page {
  /** By URL path. */
  readonly publishedFiles = new Map<string, string>();
  private readonly scripts: Reference[] = [];
  private readonly stylesheets: Reference[] = [];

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

  /** The page with `scriptTags` in place of its module scripts, and each stylesheet at its compiled address. */
  render(scriptTags: string, stylesheetUrl: (id: string) => string): string {
    const html = new MagicString(this.source);
    this.scripts.forEach(({ start, end }, index) => html.update(start, end, index === 0 ? scriptTags : ''));
    for (const { target, start, end } of this.stylesheets) {
      const attributes = `href="${escapeHtml(stylesheetUrl(target.id))}" ${STYLE_ATTRIBUTE}="${escapeHtml(target.id)}"`;
      html.update(start, end, attributes);
    }
    return html.toString();
  }

  private visit(node: Html.Node): void {
    if ('tagName' in node && node.sourceCodeLocation && !NAVIGATING_TAGS.has(node.tagName)) {
      for (const { name, value } of node.attrs) {
        if (URL_ATTRIBUTES.has(name)) this.noteUrl(node, name, value);
        if (name === 'srcset')
          value.split(',').forEach((entry) => this.noteUrl(node, name, entry.trim().split(/\s/)[0]));
      }
    }
    if ('content' in node) this.visit(node.content);
    if ('childNodes' in node) node.childNodes.forEach((child) => this.visit(child));
  }

  private noteUrl(element: Html.Element, attribute: string, url = ''): void {
    const path = localPath(url);
    const location = element.sourceCodeLocation;
    const address = location?.attrs?.[attribute];
    if (path === undefined || !location || !address) return;
    const file = this.fileAt(path);

    if (element.tagName === 'script' && hasWord(element, 'type', 'module')) {
      const target = this.resolveEntry(path, address.startOffset);
      if (target) this.scripts.push({ target, start: location.startOffset, end: location.endOffset });
    } else if (file && hasWord(element, 'rel', 'stylesheet') && !hasWord(element, 'rel', 'alternate')) {
      const target = this.resolver.targetOf(realpathSync(file));
      this.stylesheets.push({ target, start: address.startOffset, end: address.endOffset });
    } else if (file) {
      this.publishedFiles.set(path, file);
    }
  }

  /** A script in public/ is served as it is, and is no entry. */
  private resolveEntry(path: string, offset: number): Target | undefined {
    try {
      return this.resolver.resolve(path, join(this.resolver.root, PAGE_FILE), 'import');
    } catch (error) {
      if (this.fileAt(`/public${path}`)) return undefined;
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

/** A sentence that says why `root` is no app; undefined if it is one. */
export function whyNotAnApp(root: string): string | undefined {
  if (!existsSync(root)) return `There is no folder ${root}.`;
  const page = join(root, PAGE_FILE);
  if (existsSync(page)) return undefined;
  return (
    `${root} has no ${PAGE_FILE}.` +
    (spellingHint(page) ||
      ` An app is a folder whose ${PAGE_FILE} has <script type="module" src="/main.js">.`)
  );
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

function escapeHtml(text: string): string {
  return text.replace(/[&"<>]/g, (char) => `&#${char.charCodeAt(0)};`);
}
