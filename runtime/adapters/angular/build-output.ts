import { download } from '../../agent/page/download.ts';
import { codeLoads, flushResourceLog, hasFailed, withoutQuery } from '../../agent/page/resource-log.ts';
import {
  type Bundle,
  type ComponentStylesheet,
  readBundle,
  readSources,
  sourcesBehind,
} from './bundle-text.ts';

/** A bundle with a hash in its name never changes: its next version has another name. */
const HASHED = /-[\w-]{8}\.js$|-[A-Z\d]{8}\.css$/;
const HASHED_MAIN = /\/main-[\w-]{8}\.js$/;
/** A pattern and no parser, which a page that requires Trusted Types would refuse. */
const HASHED_IN_PAGE = /<(?:script|link)\b[^>]* (?:src|href)="([\w.-]+-[\w-]{8}\.(?:js|css))"/g;

/** Reads what `ng serve` has built. Its messages name no file, but its source maps hold the text of each. */
export class BuildOutput {
  readonly bundles = new Map<string, Bundle>();
  /** The text of each of the user's files, as it was when it was last read. */
  readonly sources = new Map<string, string>();
  /** The files that each stylesheet is built from: by id for a component's, and by address for a linked one. */
  readonly styleSources = new Map<string, string[]>();
  private readonly styleHashes = new Map<string, string>();
  private readonly tried = new Set<string>();
  private lastSeen = '';
  private reads = 0;
  private reading: Promise<unknown> = Promise.resolve();

  constructor(private readonly root: URL) {}

  /** The bundles that this page has fetched. */
  loadedUrls(): string[] {
    flushResourceLog();
    return [...codeLoads].flatMap(([url, load]) => (this.isBundle(url) && !hasFailed(load) ? url : []));
  }

  /** Those of the loaded bundles. */
  dynamicImports(): Bundle['dynamicImports'] {
    return this.loadedUrls().flatMap((url) => this.bundles.get(url)?.dynamicImports ?? []);
  }

  /** Whether anything was read or loaded since the last call. */
  takeNews(): boolean {
    const before = this.lastSeen;
    this.lastSeen = `${this.reads} ${this.loadedUrls().length}`;
    return this.lastSeen !== before;
  }

  linkedStylesheets(): string[] {
    const links = [...document.querySelectorAll<HTMLLinkElement>('link[rel=stylesheet]')];
    const own = links.filter(({ href }) => this.isOutput(withoutQuery(href)) && !href.includes('ngcomp'));
    return [...new Set(own.map(({ href }) => withoutQuery(href)))];
  }

  /** Reads what the page has loaded since the last call, and with `lazyToo` all else that it can import. */
  catchUp(lazyToo = false): Promise<void> {
    return this.inTurn(async () => {
      const isNew = (url: string): boolean => !this.tried.has(url);
      const follows = (url: string): boolean => lazyToo && isNew(url);
      const known = lazyToo ? this.mentionedUrls() : [];
      const found = await this.read(
        [...this.loadedUrls(), ...known].filter(isNew),
        this.linkedStylesheets().filter(isNew),
        follows,
        'force-cache',
      );
      // A bundle that is loaded late may be from before a save that has been seen.
      for (const [id, text] of found) if (!this.sources.has(id)) this.sources.set(id, text);
    });
  }

  /** Reads the server's latest build, and resolves to the files that differ from what was read before. */
  findSaved(): Promise<string[]> {
    void this.catchUp();
    return this.inTurn(async () => {
      const [scripts, stylesheets] = await this.latestEntries();
      // One that was mentioned before and never read has not changed.
      const unread = new Set(this.mentionedUrls().filter((url) => !this.bundles.has(url)));
      const found = await this.read(scripts, stylesheets, (url) => !unread.has(url), 'no-store');
      const saved = [...found].filter(([id, text]) => (this.sources.get(id) ?? text) !== text);
      for (const [id, text] of found) this.sources.set(id, text);
      return saved.map(([id]) => id);
    });
  }

  /** The scripts and the stylesheets at which the latest build starts. With `outputHashing`, only its page names them. */
  private async latestEntries(): Promise<[string[], string[]]> {
    const loaded = this.loadedUrls();
    if (!loaded.some((url) => HASHED_MAIN.test(url)))
      return [loaded.filter((url) => !HASHED.test(url)), this.linkedStylesheets()];
    // Such a server answers each save with a reload, so this is the request that the page is about to make.
    const { text } = await download(location.href, 'no-store');
    const urls = [...text.matchAll(HASHED_IN_PAGE)].map(([, name = '']) => new URL(name, this.root).href);
    const distinct = [...new Set([...urls, ...this.linkedStylesheets().filter((url) => !HASHED.test(url))])];
    return [distinct.filter((url) => url.endsWith('.js')), distinct.filter((url) => url.endsWith('.css'))];
  }

  private inTurn<Result>(work: () => Promise<Result>): Promise<Result> {
    const result = this.reading.then(work);
    this.reading = result.catch(() => {});
    return result;
  }

  private async read(
    scripts: string[],
    stylesheets: string[],
    follows: (url: string) => boolean,
    cache: RequestCache,
  ): Promise<Map<string, string>> {
    const found = new Map<string, string>();
    const started = new Set<string>();
    const keepStyles = (name: string, sources: Map<string, string>): void => {
      this.styleSources.set(name, [...sources.keys()]);
      for (const [id, text] of sources) found.set(id, text);
    };
    const readStyleMap = async ({ id, hash, mapUrl }: ComponentStylesheet): Promise<void> => {
      if (this.styleHashes.get(id) === hash) return;
      this.styleHashes.set(id, hash);
      const sources = await readSources(mapUrl);
      // Two stylesheets of the same name share the address of their map.
      if (sources.has(id)) keepStyles(id, sources);
    };
    const readStylesheet = async (url: string): Promise<void> => {
      this.tried.add(url);
      const { text } = await download(url, HASHED.test(url) ? cache : 'no-store');
      keepStyles(url, await sourcesBehind(text, url));
    };
    const readScript = async (url: string): Promise<void> => {
      if (started.has(url)) return;
      started.add(url);
      this.tried.add(url);
      // An undo leads back to a bundle that has been read.
      const bundle = (HASHED.test(url) && this.bundles.get(url)) || (await readBundle(url, cache));
      // An entry keeps its name, and the page goes on running the version that it has loaded.
      const { dynamicImports, bindings } = this.bundles.get(url) ?? bundle;
      this.bundles.set(url, { ...bundle, dynamicImports, bindings });
      for (const [id, text] of bundle.sources) found.set(id, text);
      const next = this.importsOf(bundle).filter(follows);
      await Promise.allSettled([...next.map(readScript), ...bundle.stylesheets.map(readStyleMap)]);
    };
    // What cannot be read is left out.
    await Promise.allSettled([...scripts.map(readScript), ...stylesheets.map(readStylesheet)]);
    if (scripts.length + stylesheets.length > 0) this.reads++;
    return found;
  }

  private mentionedUrls(): string[] {
    return [...this.bundles.values()].flatMap((bundle) => this.importsOf(bundle));
  }

  private importsOf({ staticImports, dynamicImports }: Bundle): string[] {
    return [...staticImports, ...dynamicImports.map(({ url }) => url)].filter((url) => this.isBundle(url));
  }

  private isBundle(url: string): boolean {
    return url.endsWith('.js') && this.isOutput(url);
  }

  /** The CLI puts all scripts and stylesheets into one folder. */
  private isOutput(url: string): boolean {
    return url.startsWith(this.root.href) && !url.slice(this.root.href.length).includes('/');
  }
}
