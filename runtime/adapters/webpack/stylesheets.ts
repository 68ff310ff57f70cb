import type { ModuleFacts } from '../../agent/adapter.ts';
import type { ModulesHost } from '../../agent/host.ts';
import { download } from '../../agent/page/download.ts';
import { codeLoads, flushResourceLog, hasFailed, withoutQuery } from '../../agent/page/resource-log.ts';
import type { HandledBy } from '../../model/records/handled-by.ts';
import type { Bundle } from './bundle.ts';
import type { ModuleIds } from './module-ids.ts';
import type { SourcePaths } from './source-paths.ts';
import { changedFiles, onlyFileFor, readSheet, type Sheet } from './stylesheet-files.ts';
import type { Manifest, RawId } from './webpack-runtime.ts';

const STYLESHEET = /\.(p?css|less|s[ac]ss|styl(us)?)$/;
const EXTRACTED = '// extracted by ';
/** Where the plugin writes the time into a module, that changes with its styles and runs again. */
const TIMESTAMP = /\/\/ \d{13}/;

/** What an update does to the stylesheets that the page links. */
export interface Restyling {
  /** Empty if they cannot be told. */
  files: string[];
  /** How they were told, where the stylesheet does not say. */
  remark?: string;
}

/** Follows the stylesheets that the bundler builds, or extracts from modules. An update swaps them without naming a file. */
export class Stylesheets {
  /** The latest that was read of each, by its address without the query. */
  private readonly sheets = new Map<string, Promise<Sheet | undefined>>();
  private readonly files = new Map<string, Map<string, string>>();

  constructor(
    private readonly bundle: Bundle,
    private readonly host: ModulesHost,
    private readonly ids: ModuleIds,
    private readonly paths: SourcePaths,
  ) {}

  get handledBy(): HandledBy {
    return { framework: this.bundle.kind === 'rspack' ? 'Rspack' : 'webpack', what: 'styles' };
  }

  /** Reads those that are new, while the server still has them as the page does. */
  async keep(): Promise<void> {
    const { css, miniCss } = this.bundle.require.hmrC ?? {};
    if (!css && !miniCss) return;
    for (const href of this.linked())
      if (!this.sheets.has(withoutQuery(href)) && this.isBuilt(href)) void this.read(href, 'force-cache');
    await Promise.all(this.sheets.values());
  }

  /** Whether this module stays as it is when its styles are saved. */
  isSwappedWithout(id: string): boolean {
    if (!STYLESHEET.test(id) || this.bundle.frameworkNamesSaves) return false;
    const code = String(this.bundle.require.m[this.ids.nameOf(id) ?? '']);
    return code.includes(EXTRACTED) && !TIMESTAMP.test(code);
  }

  /** For a file that is in a stylesheet and is no module. */
  describe(id: string): ModuleFacts | undefined {
    const text = [...this.files.values()].find((files) => files.has(id))?.get(id);
    const { css, miniCss } = this.bundle.require.hmrC ?? {};
    // Otherwise its save runs the module that imports it, and which that is does not show.
    if (text === undefined || !(css || this.namesChunks(miniCss))) return undefined;
    return { size: text.length, url: this.paths.addressOf(id), handledBy: this.handledBy };
  }

  get fileIds(): string[] {
    return [...this.files.values()].flatMap((files) => [...files.keys()]);
  }

  /** Undefined if these updates leave the page's stylesheets as they are. `modules` are those that they replace. */
  async changedBy(manifests: Manifest[], modules: RawId[]): Promise<Restyling | undefined> {
    const named = new Set(manifests.flatMap((manifest) => this.sheetsIn(manifest, modules)));
    if (named.size === 0) return undefined;
    const linked = new Set(this.linked().map(withoutQuery));
    const urls = [...named].filter((url) => linked.has(withoutQuery(url)));
    const versions = await Promise.all(
      urls.map(async (url) => {
        const before = await this.sheets.get(withoutQuery(url));
        return { url, before, after: await this.read(url, 'no-store') };
      }),
    );
    const isNamed = manifests.some(({ css, miniCss }) => css ?? miniCss);
    const changed = versions.filter(({ before, after }) => isNamed || before?.text !== after?.text);
    if (!changed[0]) return undefined;
    const files = changed.flatMap(({ before, after }) =>
      before && after ? changedFiles(before, after) : [],
    );
    const { url, before, after } = changed[0];
    if (files.length > 0 || !before || after?.files.size !== 0) return { files };

    const file = onlyFileFor(before, after, this.exportedClasses());
    const unmarked = `${new URL(url).pathname} has no source map and does not mark its files`;
    return file === undefined
      ? { files: [], remark: `${unmarked}, so the saved one is not known.` }
      : { files: [file], remark: `${unmarked}, so ${file} was inferred from the rules that changed.` };
  }

  private sheetsIn({ c: updated, css, miniCss }: Manifest, modules: RawId[]): string[] {
    const { hmrC = {}, k: nativeFile, miniCssF: extractedFile } = this.bundle.require;
    const hasStyles = modules.some((name) => STYLESHEET.test(this.ids.fileOf(name)));
    const native = css?.c ?? (hmrC.css && !this.namesChunks(hmrC.css) ? updated : []);
    const extracted = miniCss?.c ?? (hasStyles && !this.namesChunks(hmrC.miniCss) ? updated : []);
    return [
      ...native.map((chunk) => nativeFile?.(chunk)),
      ...extracted.map((chunk) => extractedFile?.(chunk)),
    ]
      .filter((file) => file !== undefined)
      .map((file) => this.bundle.urlOf(file));
  }

  /** Whether a manifest tells this handler which chunks have new styles, as Rspack's do in a further argument. */
  private namesChunks(handler: ((...args: never[]) => void) | undefined): boolean {
    return this.bundle.kind === 'rspack' && (handler?.length ?? 0) > 6;
  }

  /** Another stylesheet may name a source map that is not there. */
  private isBuilt(href: string): boolean {
    const { k: nativeFile, miniCssF: extractedFile, hmrS_jsonp, hmrS_module } = this.bundle.require;
    const files = Object.keys({ ...hmrS_jsonp, ...hmrS_module }).flatMap((chunk) => [
      nativeFile?.(chunk),
      extractedFile?.(chunk),
    ]);
    return files.some((file) => file && withoutQuery(this.bundle.urlOf(file)) === withoutQuery(href));
  }

  private linked(): string[] {
    if (this.bundle.frameworkNamesSaves) return [];
    flushResourceLog();
    const root = this.bundle.urlOf('');
    return [...document.querySelectorAll<HTMLLinkElement>('link[rel=stylesheet]')]
      .filter(
        ({ href, sheet }) => sheet && href.startsWith(root) && this.bundle.mayFetch(href) && hasLoaded(href),
      )
      .map(({ href }) => href);
  }

  private read(href: string, cache: RequestCache): Promise<Sheet | undefined> {
    const key = withoutQuery(href);
    const reading = download(href, cache)
      .then(({ text, url }) => readSheet(text, url, (address) => this.paths.fileOf(address)))
      .then((sheet) => {
        const touched = [...(this.files.get(key)?.keys() ?? []), ...sheet.files.keys()];
        this.files.set(key, sheet.files);
        for (const id of touched) this.host.touch(id);
        return sheet;
      })
      .catch(() => undefined);
    this.sheets.set(key, reading);
    return reading;
  }

  private exportedClasses(): Map<string, string[]> {
    const { c: loaded, m: factories } = this.bundle.require;
    const extracted = Object.keys(loaded).filter(
      (name) =>
        !/\.[cm]?[jt]sx?$|node_modules\/[^!]*$/.test(name) && String(factories[name]).includes(EXTRACTED),
    );
    return new Map(
      extracted.map((name) => {
        const exports = Object(loaded[name]?.exports);
        const values = [...Object.values(exports), ...Object.values(Object(exports.default))];
        return [this.ids.fileOf(name), values.filter((value) => typeof value === 'string').map(ownClass)];
      }),
    );
  }
}

function hasLoaded(href: string): boolean {
  const load = codeLoads.get(withoutQuery(href));
  return load === undefined || !hasFailed(load);
}

/** With `composes`, the classes of other files follow. */
function ownClass(classes: string): string {
  return classes.replace(/ .*/, '');
}
