import { TraceMap } from '@jridgewell/trace-mapping';
import { textOfDataUrl } from '../../../common/source-map-comment.ts';
import type { AdapterHost } from '../../agent/host.ts';
import { natives } from '../../agent/page/natives.ts';
import { isForbidden } from '../../agent/page/own-requests.ts';
import type { FetchedMap } from '../../agent/stacks/fetch-source-map.ts';
import type { StackReading } from '../../agent/stacks/stack-reading.ts';
import { isPartOfNext } from '../../libraries/next.ts';
import { offerPlugin } from '../bundlers/attach.ts';
import { BundleMaps } from './bundle-maps.ts';
import type { Bundle } from './bundle.ts';
import { codeOf, linesAddedBefore } from './factory-code.ts';
import type { ModuleIds } from './module-ids.ts';
import { readableId } from './module-names.ts';
import { type SourcePaths, withoutDots } from './source-paths.ts';
import type { Factory } from './webpack-runtime.ts';

/** The address under which `eval-source-map` and its kin run a module. */
const EVALUATED = 'webpack-internal:///';
const INLINE_MAP = /sourceMappingURL=(data:application\/json;[^,]*base64,[\w+/=]+)/g;
const SOURCE_URL = /\/\/# sourceURL=([\w-]+:\/\/[^\s\\]+)/g;
const KEPT_VERSIONS = 10;

/** They look after what they put into the page: styles, overlays, the refresh runtime. */
const TOOLS =
  /\/node_modules\/((vue-)?style-loader|mini-css-extract-plugin|@pmmmwh|@rspack|@rsbuild|webpack(-dev-server|-dev-middleware|-hot-middleware)?)\//;

const NO_MAPS =
  "This build has no source maps, so lines are counted in the compiled code, and may be off below a loader's changes or an import of several lines. To see your own, add to its config:";
const FORBIDDEN =
  "The connect-src of this page's Content Security Policy keeps Hotscope from reading source maps, so lines are those of the bundle. Allow the dev server there, or have the maps inside the modules:";
const OTHER_ORIGIN =
  "This build comes from another origin, which Hotscope does not ask for source maps unless it has Hotscope's plugin. So the lines of code that was loaded with the page are those of its bundle.";

/** Finds the user's source behind each kind of `devtool`, which it tells from the code. */
export class Sources implements StackReading {
  /** The code that each evaluated module has had, newest last. All of it ran under one address. */
  private readonly versions = new Map<string, { since: number; factory: Factory }[]>();
  /** The file behind each source that a map names by a path alone, as Next's do. */
  private readonly evaluatedSources = new Map<string, string>();
  private readonly maps: BundleMaps;
  private readonly addresses = new WeakMap<Factory, string | null>();
  /** Undefined until a module of the app has run. */
  private devtool?: 'eval' | 'eval-source-map' | 'bundle';
  private learning?: Promise<void>;

  constructor(
    private readonly bundle: Bundle,
    private readonly host: AdapterHost,
    private readonly ids: ModuleIds,
    private readonly paths: SourcePaths,
  ) {
    this.maps = new BundleMaps(bundle);
  }

  noteRun(name: string, factory: Factory): void {
    if (
      this.devtool === undefined &&
      /^(\([^)]*\)\/)?\.\/(?!node_modules\/)[^!]*\.[cm]?[jt]sx?$|^\d+$/.test(name)
    )
      this.noteDevtool(String(factory));
    if (this.devtool === 'bundle') return this.maps.noteRun(name, factory);
    const versions = this.versions.get(name) ?? [];
    if (versions.at(-1)?.factory === factory) return;
    this.versions.set(name, [...versions.slice(1 - KEPT_VERSIONS), { since: natives.now(), factory }]);
  }

  scriptsOf(name: string): string[] {
    if (this.devtool === 'bundle') return this.maps.scriptsOf(name);
    return [this.scriptAt(EVALUATED + encodeURI(name), Infinity)];
  }

  noteChunk(script: string): void {
    this.bundle.scripts.add(script);
    if (this.devtool === 'bundle') this.maps.keep(script);
  }

  noteUpdate(): void {
    if (this.devtool === 'bundle') this.maps.keepNewestUpdate();
  }

  async keepMaps(): Promise<FetchedMap[]> {
    return this.devtool === 'bundle' ? this.maps.keepAll() : [];
  }

  /** Finds out how the bundles' maps name the app's files. Resolves to whether `addressOf` may have new answers. */
  async learn(): Promise<boolean> {
    if (this.devtool === undefined) return false;
    const isFirst = this.learning === undefined;
    await (this.learning ??= this.readMaps());
    return isFirst;
  }

  /** The address of a module in the Sources panel. It may cost a source map, so it is null until somebody looks. */
  addressOf(name: string, factory: Factory): string | null {
    if (!this.learning) return null;
    if (this.devtool === 'bundle') return this.paths.addressOf(this.ids.fileOf(name));
    if (!this.addresses.has(factory)) this.addresses.set(factory, evaluatedAddressOf(factory));
    return this.addresses.get(factory) ?? null;
  }

  /** Where each module is evaluated, all that runs from the bundle itself is the runtime. */
  isRuntimeScript(url: string): boolean {
    const isBundled = this.bundle.scripts.has(url) || url.includes('.hot-update.');
    return isBundled && this.devtool?.startsWith('eval') === true;
  }

  scriptAt(url: string, time: number): string {
    if (url.startsWith('webpack://')) return withoutDots(url);
    const version = this.versionsAt(url).findLast(({ since }) => since <= time);
    return version ? `${url}#${version.since}` : url;
  }

  addedLines(url: string, time: number, line: number): number {
    const name = url.startsWith('webpack://') ? this.ids.nameOf(this.paths.fileOf(url)) : undefined;
    const version = this.versions.get(name ?? '')?.findLast(({ since }) => since <= time);
    return version ? linesAddedBefore(line, codeOf(version.factory)) : 0;
  }

  async sourceMapOf(url: string): Promise<object | string | null | undefined> {
    const [script = '', since] = url.split(/#(?=[\d.]+$)/);
    const version = this.versionsAt(script).find((each) => String(each.since) === since);
    if (version) return this.mapOfEvaluated(script, version.factory);
    if (!/^https?:/.test(url)) return undefined;
    await this.learning;
    const kept = this.maps.get(url);
    return kept && ((await kept)?.text ?? null);
  }

  isBuilt(url: string): boolean {
    return (this.bundle.scripts.has(url) || url.includes('.hot-update.')) && this.bundle.mayFetch(url);
  }

  moduleIdOf(sourceUrl: string): string | undefined {
    if (this.evaluatedSources.has(sourceUrl)) return this.evaluatedSources.get(sourceUrl);
    if (sourceUrl.startsWith(EVALUATED)) return readableId(decodeURI(sourceUrl.slice(EVALUATED.length)));
    return this.paths.fileOf(sourceUrl.replace(/#[\d.]+$/, ''));
  }

  isFramework(id: string): boolean {
    return TOOLS.test(id) || isPartOfNext(id);
  }

  private mapOfEvaluated(script: string, factory: Factory): string | undefined {
    const text = inlineMapOf(factory);
    const file = this.ids.fileOf(decodeURI(script.slice(EVALUATED.length)));
    for (const source of text ? sourcesOf({ text, url: script }) : [])
      if (source.startsWith(EVALUATED)) this.evaluatedSources.set(source, file);
    return text;
  }

  private noteDevtool(code: string): void {
    const isEvaluated = /^\s*eval\(.*\/\/# sourceURL=/m.test(code);
    this.devtool = !isEvaluated
      ? 'bundle'
      : code.includes('sourceMappingURL=data:')
        ? 'eval-source-map'
        : 'eval';
    if (this.devtool === 'eval') this.askForMaps();
  }

  private async readMaps(): Promise<void> {
    const { bundle, maps } = this;
    if (this.devtool !== 'bundle') return;
    const kept = await this.keepMaps();
    this.paths.learn(kept.flatMap(sourcesOf));
    if (kept.length > 0) return;
    if (isForbidden(bundle.urlOf('')))
      this.host.status.notify('maps', {
        topic: 'cleanup',
        text: FORBIDDEN,
        code: "devtool: 'eval-source-map'",
      });
    else if (maps.hasSkipped)
      this.host.status.notify('maps', offerPlugin(bundle.kind, 'cleanup', OTHER_ORIGIN));
    else this.askForMaps();
  }

  private askForMaps(): void {
    this.host.status.notify('maps', { topic: 'cleanup', text: NO_MAPS, code: "devtool: 'eval-source-map'" });
  }

  private versionsAt(url: string): { since: number; factory: Factory }[] {
    return (url.startsWith(EVALUATED) && this.versions.get(decodeURI(url.slice(EVALUATED.length)))) || [];
  }
}

/** Without parsing the rest of the map, which can be many megabytes. */
function sourcesOf({ text, url }: FetchedMap): string[] {
  const sources = JSON.parse(/"sources":\s*(\[.*?"\s*\])/s.exec(text)?.[1] ?? '[]');
  return new TraceMap({ version: 3, sources, names: [], mappings: '' }, url).resolvedSources;
}

function evaluatedAddressOf(factory: Factory): string | null {
  const map = inlineMapOf(factory);
  const address = map ? JSON.parse(map).sources?.[0] : [...String(factory).matchAll(SOURCE_URL)].at(-1)?.[1];
  // DevTools takes a path alone from the address of the script.
  return address ? withoutDots(address.replace(/^\//, EVALUATED)) : null;
}

function inlineMapOf(factory: Factory): string | undefined {
  const url = [...String(factory).matchAll(INLINE_MAP)].at(-1)?.[1];
  return url && textOfDataUrl(url);
}
