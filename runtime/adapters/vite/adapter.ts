import { npmPackageOf } from '../../../common/npm-package.ts';
import type { Adapter, HandlerFacts, ModuleFacts } from '../../agent/adapter.ts';
import type { AdapterHost } from '../../agent/host.ts';
import { coalesce } from '../../agent/page/coalesce.ts';
import { download } from '../../agent/page/download.ts';
import { guardAsync, reportFault } from '../../agent/page/guard.ts';
import type { StackReading } from '../../agent/stacks/stack-reading.ts';
import { whenLoaded } from '../bundlers/attach.ts';
import { DevConnection } from '../shared/dev-connection.ts';
import { ALL_FEATURES, unavailable } from '../shared/unavailable.ts';
import { Addresses } from './addresses.ts';
import { type ClientHook, missingIn, notUnderstood } from './client-hook.ts';
import { STYLESHEET, stylesInModule } from './compiled-code.ts';
import { ViteImports } from './dynamic-imports.ts';
import { EarlyReads } from './early-reads.ts';
import type { GraphSource, ViteParts } from './graph-source.ts';
import { withoutImportProbes } from './import-probes.ts';
import { importedNamesIn } from './imported-names.ts';
import { type Instance, Instances } from './instances.ts';
import { PageModules } from './page-modules.ts';
import { PROBES_GLOBAL } from './protocol.ts';
import { watchOwnReloads } from './reloads.ts';
import { Saves } from './saves.ts';
import { SecondAddresses } from './second-addresses.ts';
import { ServerLink } from './server-link.ts';
import { ViteUpdates } from './updates.ts';

export interface ViteSetup {
  hook: ClientHook;
  /** The address of the app's root on Vite's server. */
  root: URL;
  /** Differs with each start of the server; null if nothing tells. */
  server: string | null;
  rootOnDisk?: string;
  createSource(parts: ViteParts, updates: () => ViteUpdates): GraphSource;
}

const CATCH_UP_DELAY_MS = 1000;

const NOT_THE_MODULES_OWN = new RegExp(
  String.raw`;globalThis\.${PROBES_GLOBAL}\?\.(start|end)\(.*?\)+;|^//# sourceMappingURL=data:.*`,
  'gm',
);

/** Inspects an app on Vite's dev server, with the plugin or without. */
export class ViteAdapter implements Adapter {
  readonly stacks: StackReading;
  readonly dynamic: ViteImports;
  private readonly instances: Instances;
  private readonly modules: PageModules;
  private readonly source: GraphSource;
  private readonly updates: ViteUpdates;
  private readonly secondAddresses: SecondAddresses;
  private readonly isUnderstood: Promise<boolean>;
  private readonly earlyReads: EarlyReads;
  private readonly catchUpSoon = coalesce(CATCH_UP_DELAY_MS, () => void guardAsync(() => this.catchUp()));
  private userReloads = false;

  constructor(
    { hook, root, server, rootOnDisk, createSource }: ViteSetup,
    private readonly host: AdapterHost,
  ) {
    const saves = new Saves(host, root, server);
    this.secondAddresses = new SecondAddresses(host.status);
    const instances = (this.instances = new Instances(host, {
      onStarted: (id, earlier) => this.noteStarted(id, earlier),
      onInvalidate: (id, message) => this.updates.invalidate(id, message),
    }));
    const modules = (this.modules = new PageModules(host, instances, new Addresses(root, rootOnDisk)));
    this.earlyReads = new EarlyReads(host, modules, instances, (id) => this.readSource(id));
    const imports = (this.dynamic = new ViteImports(host, modules, root));
    const link = new ServerLink(hook, new DevConnection(host.status, root.origin));
    const parts = { host, link, saves, modules, instances, imports, root };
    this.source = createSource(parts, () => this.updates);
    this.updates = new ViteUpdates(parts, this.source);
    this.stacks = readingOf(modules, root);
    this.isUnderstood = this.checkClient(parts).catch((error) => Boolean(reportFault(error)));
    this.listen(parts);
    // A page whose start has failed gives no other sign.
    whenLoaded(() => modules.changed());
    watchOwnReloads(host, saves, {
      lostServer: () => link.isLost && !this.userReloads,
      applying: () => this.updates.applying !== undefined,
    });
  }

  describeModule(id: string): ModuleFacts | undefined {
    const [facts, readsAtStart] = [this.modules.describe(id), this.earlyReads.of(id)];
    return facts && readsAtStart.length > 0 ? { ...facts, readsAtStart } : facts;
  }

  async catchUp(): Promise<void> {
    if (!(await this.isUnderstood)) return;
    await this.source.catchUp();
    this.modules.sync();
    await this.earlyReads.refresh();
  }

  knowsModule(id: string): boolean {
    return this.modules.server.modules.has(id);
  }

  reload(): void {
    this.userReloads = true;
    location.reload();
  }

  rerun(id: string): Promise<void> {
    return this.updates.rerun(id);
  }

  idFor(name: string): string | undefined {
    const { server, addresses } = this.modules;
    // Without the plugin, a bundled dependency goes by what was imported and not by its file.
    const ids = [name, ...addresses.idsOfPath(name), `/node_modules/${npmPackageOf(name)}`];
    return ids.find((id) => server.modules.has(id) || server.parts.has(id)) ?? server.fileOutsideRoot(name);
  }

  exportsOf(id: string): Promise<object> | undefined {
    return this.instances.all.get(id)?.importSelf?.();
  }

  async importedNames(importer: string, imported: string): Promise<string[] | undefined> {
    const module = this.modules.server.modules.get(imported);
    const code = await this.readSource(importer).catch(() => undefined);
    if (!module || code === undefined) return undefined;
    return importedNamesIn(code, new URL(this.modules.addressOf(module)).pathname);
  }

  takesNewExports(id: string, accepted: string): boolean {
    const taken = [...(this.instances.all.get(id)?.takesNext ?? [])];
    return taken.some((each) => each === accepted || this.modules.idOf(each) === accepted);
  }

  /** Vite gives a first run an empty object, where there is nothing to show. */
  hotData(id: string): unknown {
    const data = this.instances.all.get(id)?.hot?.data;
    return data && Reflect.ownKeys(data).length > 0 ? data : null;
  }

  runDisposeHandler(id: string, handler: HandlerFacts): Promise<void> {
    return this.instances.runHandler(id, handler);
  }

  async readSource(id: string): Promise<string | undefined> {
    const module = this.modules.server.modules.get(id);
    // Asking for it would make the server count it in updates from then on.
    if (!module?.compiled) return undefined;
    const ranAs = this.instances.all.get(id)?.address;
    // What the browser has under the plain address may be from before any number of saves.
    const { text } = await (ranAs ? download(ranAs) : download(this.modules.addressOf(module), 'no-cache'));
    return withoutImportProbes(text).replace(NOT_THE_MODULES_OWN, '').trimEnd();
  }

  scriptsOf(id: string): string[] {
    return [this.instances.all.get(id)?.address ?? []].flat();
  }

  async stylesIn(script: string): Promise<string | undefined> {
    return STYLESHEET.test(script) ? stylesInModule((await download(script)).text) : undefined;
  }

  devServer(): { url: string; rootOnDisk?: string } {
    const { addresses } = this.modules;
    return { url: addresses.of('/'), rootOnDisk: addresses.rootOnDisk };
  }

  private noteStarted(id: string, earlier: Instance | undefined): void {
    const addresses = [earlier?.address, this.instances.all.get(id)?.address].filter(
      (each) => each !== undefined,
    );
    // An update leaves some modules to run when they are next imported.
    const isByUpdate = this.updates.delivery.changed !== undefined || this.modules.isOutdated(id);
    if (earlier?.live && !isByUpdate && new Set(addresses).size === 2)
      this.secondAddresses.note(id, addresses);
    this.modules.noteStarted(id);
    if (this.host.imports.watched) this.catchUpSoon();
  }

  private async checkClient({ link, host }: ViteParts): Promise<boolean> {
    const context = await link.hook.context;
    const missing = missingIn(context);
    if (missing === undefined) {
      this.updates.delivery.watchImports(context);
      return true;
    }
    link.standsAside = true;
    this.source.onDisconnected?.();
    host.status.update({ unavailable: unavailable(ALL_FEATURES, notUnderstood(missing)), server: null });
    return false;
  }

  private listen({ host, link, saves, modules, instances }: ViteParts): void {
    link.listen({
      onCustom: (event, data) => this.source.onCustom?.(event, data) === true,
      onVerdict: (verdict) => this.updates.take(verdict),
      onError: (message) => this.updates.failed(message),
      onPruned: (urls) => {
        for (const url of urls) instances.prune(modules.idOf(url));
        modules.changed();
      },
      onConnection: (connected) => {
        if (connected) modules.setCutOff(false);
        else saves.socketLost();
        if (!connected) this.source.onDisconnected?.();
        host.status.serverConnected(connected);
      },
      onRefused: () => {
        modules.setCutOff(true);
        this.source.onDisconnected?.();
      },
    });
  }
}

function readingOf(modules: PageModules, { pathname: base }: URL): StackReading {
  return {
    moduleIdOf(sourceUrl) {
      const path = decodeURIComponent(new URL(sourceUrl).pathname);
      return modules.idOf(path.startsWith(base) ? path.slice(base.length - 1) : path);
    },
    sourceMapOf: (address) => modules.outdatedMaps.get(address),
    // Vite's client looks after the styles that it puts into the page.
    isFramework: (id) => id === '/@vite/client' || id === '/@react-refresh',
  };
}
