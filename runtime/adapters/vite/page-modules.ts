import { lru } from 'tiny-lru';
import type { ModuleFacts } from '../../agent/adapter.ts';
import type { AdapterHost } from '../../agent/host.ts';
import { coalesce } from '../../agent/page/coalesce.ts';
import type { Graph, GraphNode } from '../../analysis/graph.ts';
import { startsWithReload } from '../../analysis/hot-code.ts';
import { renamedBy } from '../../analysis/rules/vite.ts';
import { type Addresses, timestampIn } from './addresses.ts';
import { STYLESHEET } from './compiled-code.ts';
import { factsOfFileAlone, fileFactsOf, fileOf } from './file-facts.ts';
import type { Instances } from './instances.ts';
import { NOT_RUN_HERE, warningsOf } from './module-warnings.ts';
import { hasRunItsScripts, moduleScripts } from './page-scripts.ts';
import type { ServerModule } from './protocol.ts';
import { lazyImportsOf, ServerGraph } from './server-graph.ts';

const SYNC_DELAY_MS = 30;
const KEPT_MAPS = 50;

/** Joins what the server knows of each module with what this page has seen of it. */
export class PageModules {
  readonly server = new ServerGraph();
  /** By address: the source maps of code that has run, and that the server has replaced since. */
  readonly outdatedMaps = lru<object>(KEPT_MAPS);
  /** Without a socket there is no graph, and only what has run is known. */
  isCutOff = false;
  /** The part of the server's graph that matters here, with whether each module has run. */
  private part = new Map<string, boolean>();
  private partIsStale = false;
  /** Packages do not report their runs, so one that is imported dynamically is noted here. */
  private readonly imported = new Set<string>();
  /** The `t` in each module's newest address. */
  private readonly timestamps = new Map<string, number>();
  private readonly outdated = new Set<string>();
  private readonly syncSoon = coalesce(SYNC_DELAY_MS, () => this.sync());

  constructor(
    private readonly host: AdapterHost,
    private readonly instances: Instances,
    readonly addresses: Addresses,
  ) {}

  /** By the server's rules alone. */
  readonly serverView: Graph = (id) => {
    const module = this.server.modules.get(id);
    if (!module?.compiled) return undefined;
    const importers = this.server.importersOf(id);
    return {
      id,
      importers,
      imports: module.imports,
      lazyImports: lazyImportsOf(module),
      entry: importers.length === 0,
      failed: false,
      override: null,
      ownPolicy: module.acceptsItself ? 'accept' : 'none',
      acceptedImports: module.acceptedImports,
      notUpdatableBecause: null,
    };
  };

  /** As this tab sees it, with its overrides. */
  readonly tabView: Graph = (id) => {
    const node = this.part.has(id) ? this.serverView(id) : undefined;
    return node && { ...node, ...this.stateOf(node), override: this.host.modules.overrides.get(id) ?? null };
  };

  describe(id: string): ModuleFacts | undefined {
    const module = this.server.modules.get(id);
    const instance = this.instances.all.get(id);
    if (this.isCutOff && !module) return instance && { runs: instance.runs, url: instance.address ?? null };
    if (!module || !this.part.has(id)) return this.describeFile(id);
    const lazyImports = lazyImportsOf(module);
    const state = this.stateOf({ id, ownPolicy: module.acceptsItself ? 'accept' : 'none' });
    return {
      ...state,
      ...fileFactsOf(module),
      ...this.watchersOf(module),
      url: state.runs > 0 ? this.addressOf(module) : null,
      size: module.size,
      entry: this.server.importersOf(id).length === 0,
      failed: instance?.failed ?? false,
      imports: module.imports.filter((imported) => this.part.has(imported)),
      exports: module.exports,
      policySetBy: state.ownPolicy === 'accept' ? module.acceptSetBy : null,
      ...(lazyImports.length > 0 && { lazyImports }),
      acceptedImports: module.acceptedImports,
      ...(module.unwatched && { unwatched: module.unwatched }),
      ...(instance?.refreshRefuses?.length && { refreshRefuses: instance.refreshRefuses }),
      ...(instance?.alwaysInvalidates && { alwaysInvalidates: true }),
      ...(module.acceptsItself &&
        instance?.handler &&
        startsWithReload(String(instance.handler.run)) && { reloadsWhenDisposed: true }),
      disposeHandlers: instance?.live && instance.handler ? [instance.handler] : [],
      warnings: state.runs > 0 ? warningsOf(module, instance ?? {}, this.isAccepted(id)) : [NOT_RUN_HERE],
    };
  }

  addressOf({ url }: Pick<ServerModule, 'url'>): string {
    return this.addresses.of(url);
  }

  /** The id of what Vite calls `url`. */
  idOf(url: string): string {
    return this.server.idOf(url) ?? this.addresses.nameOf(this.addresses.of(url))?.id ?? url;
  }

  put(modules: ServerModule[]): void {
    for (const module of modules) {
      if (shapeOf(module) !== shapeOf(this.server.modules.get(module.id))) this.changed();
      for (const id of this.server.put(module)) this.host.modules.touch(id);
    }
  }

  /** The server has given these modules, and those above them, new addresses. */
  rename(changed: string[], timestamp: number): void {
    this.stamp(renamedBy(this.serverView, changed), timestamp);
  }

  stamp(ids: Iterable<string>, timestamp: number): void {
    for (const id of ids) {
      this.timestamps.set(id, timestamp);
      // A save that is known only by its update has run some of them already.
      if (timestampIn(this.instances.all.get(id)?.address ?? '') !== timestamp) this.outdated.add(id);
      this.host.modules.touch(id);
    }
  }

  /** The server's code for `url` is about to change. It is what runs here, unless an earlier change has not arrived. */
  keepMap(url: string, map: object): void {
    const id = this.idOf(url);
    const address = this.instances.all.get(id)?.address;
    if (address !== undefined && !this.outdated.has(id)) this.outdatedMaps.set(address, map);
  }

  timestampOf(id: string): number | undefined {
    return this.timestamps.get(id);
  }

  isOutdated(id: string): boolean {
    return this.outdated.has(id);
  }

  noteStarted(id: string): void {
    this.outdated.delete(id);
    if (!this.part.get(id)) this.changed();
  }

  noteImported(id: string): void {
    if (this.server.modules.get(id)?.kind !== 'app') this.imported.add(id);
    this.changed();
  }

  changed(): void {
    this.partIsStale = true;
    this.syncSoon();
  }

  /** Brings up to date which modules matter here. It reads the whole graph, so it waits until that has changed. */
  sync(): void {
    if (!this.partIsStale) return;
    this.partIsStale = false;
    const running = [...this.instances.all].filter(([, { live }]) => live).map(([id]) => id);
    const before = this.part;
    this.part = this.server.partFor([...running, ...this.imported, ...this.linkedStyles()], this.entries());
    const all = new Set([...before.keys(), ...this.part.keys()]);
    const changed = [...all].filter((id) => before.get(id) !== this.part.get(id));
    // Any module may have a stylesheet among its watchers.
    for (const id of changed.some((each) => STYLESHEET.test(each)) ? all : changed)
      for (const affected of [id, fileOf(id), ...this.server.importersOf(id)])
        this.host.modules.touch(affected);
  }

  setCutOff(isCutOff: boolean): void {
    if (this.isCutOff === isCutOff) return;
    this.isCutOff = isCutOff;
    for (const id of this.instances.all.keys()) this.host.modules.touch(id);
  }

  /** For a file of which the page has only parts, such as the script in a component that the server renders. */
  private describeFile(id: string): ModuleFacts | undefined {
    const hasRun = this.server.parts.membersOf(id).some((part) => this.part.get(part));
    return hasRun ? factsOfFileAlone(id) : undefined;
  }

  private watchersOf(module: ServerModule): Pick<ModuleFacts, 'watchedBy'> {
    const watchedBy = this.server.watchersOf(module).filter((id) => this.part.get(id));
    return watchedBy.length > 0 ? { watchedBy } : {};
  }

  /** Until the page has run its scripts, they are only on their way. */
  private entries(): string[] {
    const names = hasRunItsScripts() ? moduleScripts().map((address) => this.addresses.nameOf(address)) : [];
    return names.flatMap((name) => (name ? this.idOf(name.url) : []));
  }

  private linkedStyles(): string[] {
    const links = document.querySelectorAll<HTMLLinkElement>('link[rel=stylesheet]');
    const addresses = new Set([...links].map(({ href }) => href.replace(/\?.*/, '')));
    return [...this.server.modules.values()]
      .filter((module) => module.kind === 'linked-style' && addresses.has(this.addressOf(module)))
      .map(({ id }) => id);
  }

  private stateOf({
    id,
    ownPolicy,
  }: Pick<GraphNode, 'id' | 'ownPolicy'>): Required<Pick<GraphNode, 'runs' | 'ownPolicy' | 'outdated'>> {
    const instance = this.instances.all.get(id);
    return {
      runs: this.part.get(id) ? (instance?.runs ?? 1) : 0,
      ownPolicy: instance?.refreshRefuses ? 'none' : ownPolicy,
      outdated: this.outdated.has(id),
    };
  }

  private isAccepted(id: string): boolean {
    const accepts = (by: string): boolean =>
      this.server.modules.get(by)?.acceptedImports.includes(id) === true;
    return (
      this.host.modules.overrides.get(id) === 'accept' || [id, ...this.server.importersOf(id)].some(accepts)
    );
  }
}

/** What decides which modules matter to a page. Most saves leave it as it was. */
function shapeOf(module: ServerModule | undefined): string {
  return JSON.stringify([
    module?.compiled,
    module?.imports,
    module?.dynamicImports.map(({ id, alsoStatic }) => [id, alsoStatic]),
  ]);
}
