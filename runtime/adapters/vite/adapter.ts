import type { Adapter, HandlerFacts, ModuleFacts } from '../../agent/adapter.ts';
import { noteImport, withStandIns } from '../../agent/effects/subscriptions/imports.ts';
import { standInFor } from '../../agent/effects/subscriptions/stand-ins.ts';
import type { AdapterHost } from '../../agent/host.ts';
import { download } from '../../agent/page/download.ts';
import { guard } from '../../agent/page/guard.ts';
import type { StackReading } from '../../agent/stacks/stack-reading.ts';
import { DevConnection } from '../shared/dev-connection.ts';
import { ViteImports } from './dynamic-imports.ts';
import { withoutImportProbes } from './import-probes.ts';
import { importedNamesIn } from './imported-names.ts';
import { type Instance, Instances } from './instances.ts';
import { PageModules } from './page-modules.ts';
import { type ModuleProbes, PROBES_GLOBAL, type ViteHandle } from './protocol.ts';
import { watchOwnReloads } from './reloads.ts';
import { Saves } from './saves.ts';
import { SecondAddresses } from './second-addresses.ts';
import type { ServerGraph } from './server-graph.ts';
import { ServerLink } from './server-link.ts';
import { ViteUpdates } from './updates.ts';
import type { HotContext, ViteClient } from './vite-client.ts';

const NOT_THE_MODULES_OWN = new RegExp(
  String.raw`;globalThis\.${PROBES_GLOBAL}\?\.(start|end)\(.*?\)+;|^//# sourceMappingURL=data:.*`,
  'gm',
);

/** Inspects an app on Vite's dev server, through the code that the plugin adds to its client and its modules. */
export class ViteAdapter implements Adapter {
  readonly stacks: StackReading;
  readonly dynamic: ViteImports;
  private readonly instances: Instances;
  private readonly modules: PageModules;
  private readonly link: ServerLink;
  private readonly updates: ViteUpdates;
  private readonly secondAddresses: SecondAddresses;
  private userReloads = false;

  constructor({ client, base, clientUrl, server }: ViteHandle, host: AdapterHost) {
    const { createHotContext } = client;
    /** The address of the app's root on Vite's server. */
    const root = new URL(base, clientUrl);
    const saves = new Saves(host, root, server ?? null);
    this.secondAddresses = new SecondAddresses(host.status);
    const instances = (this.instances = new Instances(host, {
      onStarted: (id, earlier) => this.noteStarted(id, earlier),
      onInvalidate: (id, message) => this.updates.invalidate(id, message),
    }));
    const modules = (this.modules = new PageModules(host, instances, root));
    const link = (this.link = new ServerLink(client, new DevConnection(host.status, root.origin), {
      onNews: (news) => {
        if (news.type === 'modules') {
          modules.put(news.modules);
          this.updates.compiled(news.modules);
          return host.imports.changed();
        }
        if (news.type !== 'changed') return saves.take(news);
        modules.rename(news.changed, news.timestamp);
        if (news.file !== undefined) this.updates.announced(news.changed, news.timestamp, news.file);
      },
      onVerdict: (verdict) => this.updates.take(verdict),
      onError: (message) => this.updates.failed(message),
      onPruned: (urls) => {
        for (const url of urls) instances.prune(modules.server.idOf(url));
        modules.changed();
      },
      onConnection: (connected) => {
        if (connected) modules.setCutOff(false);
        else saves.socketLost();
        host.status.serverConnected(connected);
      },
      onRefused: () => modules.setCutOff(true),
    }));
    this.updates = new ViteUpdates({ host, link, saves, modules, instances, root, createHotContext });
    this.dynamic = new ViteImports(host, modules, root);
    this.stacks = readingOf(modules.server, root);

    this.installProbes(client);
    watchOwnReloads(host, saves, {
      lostServer: () => link.isLost && !this.userReloads,
      applying: () => this.updates.applying !== undefined,
    });
    link.ask({ type: 'subscribe', toSaves: true });
  }

  describeModule(id: string): ModuleFacts | undefined {
    return this.modules.describe(id);
  }

  async catchUp(): Promise<void> {
    await this.link.ask({ type: 'ping' });
    this.modules.sync();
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
    return taken.some((each) => each === accepted || this.modules.server.idOf(each) === accepted);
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

  private noteStarted(id: string, earlier: Instance | undefined): void {
    const addresses = [earlier?.address, this.instances.all.get(id)?.address].filter(
      (each) => each !== undefined,
    );
    // An update leaves some modules to run when they are next imported.
    const isByUpdate = this.updates.isDelivering || this.modules.isOutdated(id);
    if (earlier?.live && !isByUpdate && new Set(addresses).size === 2)
      this.secondAddresses.note(id, addresses);
    this.modules.noteStarted(id);
  }

  private installProbes(client: ViteClient): void {
    const { createHotContext } = client;
    // Vite makes a module's context in its first statement, just before the plugin's probe.
    let fresh: HotContext | undefined;
    client.createHotContext = (url) => (fresh = createHotContext(url));
    const probes: ModuleProbes = {
      start: (id, url, address, importSelf) => {
        guard(() =>
          this.instances.start(id, fresh?.ownerPath === url ? fresh : undefined, address, importSelf),
        );
        fresh = undefined;
      },
      imported: (id, namespaces) => namespaces.forEach((exports) => noteImport(id, exports)),
      callee: (imported) => guard(() => standInFor(withStandIns(imported))),
      end: (id, exports, refreshId) => guard(() => this.instances.end(id, exports, refreshId)),
      importing: (id, imported, specifier) => guard(() => this.dynamic.importing(id, imported, specifier)),
    };
    Object.defineProperty(globalThis, PROBES_GLOBAL, { value: probes, configurable: true });
  }
}

function readingOf(server: ServerGraph, { pathname: base }: URL): StackReading {
  return {
    moduleIdOf(sourceUrl) {
      const path = decodeURIComponent(new URL(sourceUrl).pathname);
      return server.idOf(path.startsWith(base) ? path.slice(base.length - 1) : path);
    },
    // Vite's client looks after the styles that it puts into the page.
    isFramework: (id) => id === '/@vite/client' || id === '/@react-refresh',
  };
}
