import { coalesce } from '../../../agent/page/coalesce.ts';
import { guardAsync } from '../../../agent/page/guard.ts';
import { natives, pause } from '../../../agent/page/natives.ts';
import { isForbidden, onForbidden } from '../../../agent/page/own-requests.ts';
import { hasFailed } from '../../../agent/page/resource-log.ts';
import { offerPlugin } from '../../bundlers/attach.ts';
import { ALL_FEATURES, unavailable } from '../../shared/unavailable.ts';
import { timestampIn } from '../addresses.ts';
import type { Changed, GraphSource, ViteParts } from '../graph-source.ts';
import type { Reload } from '../reloads.ts';
import type { Verdict, ViteUpdate } from '../vite-client.ts';
import { examineReload } from './examine-reload.ts';
import { FetchedModules } from './fetched-modules.ts';
import { findChanged, findChangedByRequests } from './find-changed.ts';
import { PageGraph, type ReadModule } from './page-graph.ts';
import { Renewals } from './renewals.ts';
import { Runs } from './runs.ts';
import { SilentRuns } from './silent-runs.ts';
import { TextReader } from './text-reader.ts';

/** Modules are read when the page has fetched none for this long, so that its start does not pay for that. */
const QUIET_MS = 400;
/** The longest that an update waits for modules to be read. */
const READ_PATIENCE_MS = 2000;
const SERVER_PATIENCE_MS = 2000;
const POLL_MS = 5;

const FORBIDDEN =
  "The connect-src of this page's Content Security Policy keeps Hotscope from reading the modules on Vite's server.";

/** Learns the graph, the runs and the saves from the page alone: from its requests, its stacks and its modules' code. */
export class PageSource implements GraphSource {
  private readonly reader: TextReader;
  private readonly fetched: FetchedModules;
  private readonly graph: PageGraph;
  private readonly runs: Runs;
  private readonly renewals: Renewals;
  private readonly silentRuns: SilentRuns;
  /** Those that started while others were being read, and whose own code may not have been. */
  private readonly ranMeanwhile: string[] = [];
  private syncing: Promise<void> = Promise.resolve();
  private isCaughtUp = false;
  private isUpdating = false;
  private lastFetchAt = 0;
  private lastStamp = 0;
  private readonly syncWhenQuiet = coalesce(QUIET_MS / 2, () => this.syncIfQuiet());

  constructor(private readonly parts: ViteParts) {
    const { link, modules } = parts;
    this.reader = new TextReader(
      modules.addresses,
      (address) => !link.isLost && !this.fetched.hasFailed(address),
    );
    onForbidden(() => isForbidden(parts.root.href) && this.standAside());
    this.fetched = new FetchedModules(modules.addresses, () => {
      this.lastFetchAt = natives.now();
      this.isCaughtUp = false;
      this.syncWhenQuiet();
    });
    this.graph = new PageGraph(modules.addresses, this.fetched, this.reader);
    this.runs = new Runs(parts, this.graph, this.fetched);
    this.silentRuns = new SilentRuns(parts, this.graph, this.fetched, this.runs);
    this.renewals = new Renewals(parts);
  }

  catchUp(): Promise<void> {
    // The graph must stay as it was until the update has been identified.
    return this.isUpdating ? this.syncing : this.sync();
  }

  async awaitServer(hasSpoken: () => boolean): Promise<void> {
    const deadline = natives.now() + SERVER_PATIENCE_MS;
    while (!hasSpoken() && !this.parts.link.isLost && natives.now() < deadline) await pause(POLL_MS);
  }

  async renew(id: string): Promise<void> {
    this.renewals.renew(id);
  }

  throwerOf(error: unknown): string | undefined {
    return this.runs.throwerOf(error);
  }

  examine(verdict: Verdict): Promise<Changed | undefined> | undefined {
    const { host } = this.parts;
    const mayBeStopped = host.updates.holding || host.modules.overrides.size > 0;
    if (verdict.type === 'update' && this.isCaughtUp && !this.runs.hasFresh && !mayBeStopped)
      return undefined;
    return Promise.race([this.catchUp(), pause(READ_PATIENCE_MS)]).then(() => {
      if (verdict.type === 'full-reload') return this.examineReload(verdict, mayBeStopped);
      return mayBeStopped ? this.identify(verdict.updates) : undefined;
    });
  }

  async identify(updates: ViteUpdate[]): Promise<Changed> {
    const since = this.lastStamp;
    this.lastStamp = Math.max(since, updates[0]?.timestamp ?? 0);
    const found = await findChanged(updates, since, this.parts, this.graph, this.reader, this.fetched);
    this.renewals.forget(found.changed);
    return found;
  }

  identifyAtOnce(updates: ViteUpdate[]): string[] {
    return findChangedByRequests(updates, this.parts, this.fetched);
  }

  beforeUpdate(updates: ViteUpdate[]): void {
    this.isUpdating = true;
    this.runs.expect();
    this.renewals.mapFor(updates);
  }

  onImported({ acceptedPath, timestamp }: ViteUpdate): void {
    this.runs.confirm(this.parts.modules.addresses.of(acceptedPath, timestamp));
  }

  afterUpdate(): Promise<void> {
    this.isUpdating = false;
    return this.sync();
  }

  private async examineReload(reload: Reload, mayTurnHot: boolean): Promise<Changed | undefined> {
    const { modules } = this.parts;
    modules.sync();
    const found = examineReload(reload, modules, this.graph);
    const id = found?.cause ? undefined : found?.changed[0];
    if (!found || id === undefined) return found;
    this.renewals.forget(found.changed);
    return { ...found, timestamp: (mayTurnHot && (await this.stampOf(id))) || Date.now() };
  }

  /** A reload does not say which stamp the server has given the saved module, but its importers' code does. */
  private async stampOf(id: string): Promise<number> {
    const importer = this.graph.modules.get(this.parts.modules.server.importersOf(id)[0] ?? '');
    const text = importer && (await this.reader.readLatest(importer.address));
    const specifiers = text ? [...text.staticImports, ...text.dynamicImports] : [];
    return timestampIn(specifiers.find((each) => this.graph.nameOf(each)?.id === id) ?? '');
  }

  private standAside(): void {
    const { host, link } = this.parts;
    link.standsAside = true;
    host.status.update({ unavailable: unavailable(ALL_FEATURES, FORBIDDEN) });
    host.status.notify(
      'forbidden',
      offerPlugin('vite', 'modules', `${FORBIDDEN} The plugin needs no request.`),
    );
  }

  private syncIfQuiet(): void {
    const isLoading = document.readyState !== 'complete' || natives.now() - this.lastFetchAt < QUIET_MS;
    if (isLoading || this.isUpdating) this.syncWhenQuiet();
    else if (!this.isCaughtUp) void this.sync();
  }

  private sync(): Promise<void> {
    return (this.syncing = this.syncing.then(() => guardAsync(() => this.readFresh())));
  }

  private async readFresh(): Promise<void> {
    const { host, modules } = this.parts;
    const [fetched, ran] = [
      this.fetched.takeFresh(),
      [...this.ranMeanwhile.splice(0), ...this.runs.takeFresh()],
    ];
    const fetchedBy = this.lastFetchAt;
    const read = await this.graph.read([...ran, ...fetched]);
    modules.put(this.graph.put(read));
    const told = this.graph.modulesAt(ran);
    const findings = await this.silentRuns.find(fetched, told);
    this.ranMeanwhile.push(...this.runs.takeFresh());
    const live = [...told, ...this.silentRuns.confirm(findings)];
    this.noteDynamicImports();
    if (read.length > 0) host.imports.changed();
    this.offerPluginFor(live);
    await this.runs.takeNamespaces(live);
    this.isCaughtUp = fetchedBy === this.lastFetchAt && this.ranMeanwhile.length === 0;
    if (!this.isCaughtUp) this.syncWhenQuiet();
  }

  private noteDynamicImports(): void {
    const { modules, imports } = this.parts;
    for (const { id, dynamicImports } of modules.server.modules.values()) {
      for (const { id: imported, specifier, alsoStatic } of dynamicImports) {
        const load = this.fetched.loadOf(specifier);
        if (alsoStatic || load?.initiatorType !== 'script' || !imports.timed(id, load)) continue;
        if (!hasFailed(load)) modules.noteImported(imported);
      }
    }
  }

  /** Only the plugin is there early enough to see the call. */
  private offerPluginFor(live: ReadModule[]): void {
    const { host, instances } = this.parts;
    const replaced = live.find(
      ({ id, kind, text }) => kind === 'app' && text.subscribesBy && instances.all.get(id)?.runs === 2,
    );
    if (!replaced) return;
    const text = `${replaced.id} calls ${replaced.text.subscribesBy}(…) as it loads, and has run again. Without its plugin, Hotscope sees a subscription to a store only from a module's second run on, and none by an imported function.`;
    host.status.notify('subscriptions', offerPlugin('vite', 'cleanup', text));
  }
}
