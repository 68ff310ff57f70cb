import type { Adapter, AdapterHost, ModuleFacts } from '../../agent/adapter.ts';
import { coalesce } from '../../agent/coalesce.ts';
import { guard } from '../../agent/guard.ts';
import { download } from '../../agent/locator.ts';
import { ErrorReporter } from '../bundlers/error-reporter.ts';
import { HttpImports, type Importable, type Settlers } from '../bundlers/http-imports.ts';
import { Instances } from './instances.ts';
import { PageModules } from './page-modules.ts';
import { type ModuleProbes, PROBES_GLOBAL, type ServerModule } from './protocol.ts';
import { watchOwnReloads } from './reloads.ts';
import { ServerLink } from './server-link.ts';
import { ViteUpdates } from './updates.ts';
import type { HotContext, ViteClient } from './vite-client.ts';

const PUBLISH_DELAY_MS = 50;
const NOT_THE_MODULES_OWN = new RegExp(
  String.raw`;globalThis\.${PROBES_GLOBAL}\?\.(start|end)\(.*?\);|^//# sourceMappingURL=data:.*`,
  'gm',
);

/** Inspects an app on Vite's dev server, through the code that the plugin adds to its client and its modules. */
export class ViteAdapter implements Adapter {
  private readonly instances: Instances;
  private readonly modules: PageModules;
  private readonly link: ServerLink;
  private readonly updates: ViteUpdates;
  private readonly imports: HttpImports;
  private readonly publishSoon = coalesce(PUBLISH_DELAY_MS, () => this.host.watched && this.refresh());
  private userReloads = false;

  constructor(
    client: ViteClient,
    /** The address of the app's root on Vite's server. */
    private readonly root: URL,
    private readonly host: AdapterHost,
  ) {
    const { createHotContext } = client;
    const errors = new ErrorReporter(host);
    const instances = (this.instances = new Instances(host, errors, {
      onStarted: (id) => modules.noteStarted(id),
      onInvalidate: (id, message) => this.updates.invalidate(id, message),
    }));
    const modules = (this.modules = new PageModules(host, instances, root));
    const link = (this.link = new ServerLink(client, {
      onNews: (news) => {
        if (news.type === 'modules') {
          modules.put(news.modules);
          return this.publishSoon();
        }
        modules.rename(news.changed, news.timestamp);
        if (news.file !== undefined) this.updates.announced(news.changed, news.timestamp, news.file);
      },
      onVerdict: (verdict) => this.updates.take(verdict),
      onPruned: (urls) => {
        for (const url of urls) instances.prune(modules.server.idOf(url));
        modules.changed();
      },
      onConnection: (connected) => host.updateInfo({ server: connected ? 'connected' : 'disconnected' }),
    }));
    this.updates = new ViteUpdates({ host, link, modules, instances, errors, root, createHotContext });
    this.imports = new HttpImports(host, this.publishSoon);

    this.installProbes(client);
    watchOwnReloads(host, {
      lostServer: () => link.isLost && !this.userReloads,
      applying: () => this.updates.applying !== undefined,
    });
    link.ask({ type: 'subscribe' });
  }

  describeModule(id: string): ModuleFacts | undefined {
    return this.modules.describe(id);
  }

  async catchUp(): Promise<void> {
    await this.link.ask({ type: 'ping' });
    this.modules.survey();
  }

  knowsModule(id: string): boolean {
    return this.modules.server.modules.has(id);
  }

  reload(): void {
    this.userReloads = true;
    location.reload();
  }

  overrideChanged(id: string): void {
    this.host.touch(id);
  }

  rerun(id: string): Promise<void> {
    return this.updates.rerun(id);
  }

  /** Vite gives a first run an empty object, where there is nothing to show. */
  hotData(id: string): unknown {
    const data = this.instances.all.get(id)?.hot?.data;
    return data && Reflect.ownKeys(data).length > 0 ? data : null;
  }

  runDisposeHandler(id: string, handlerId: number): Promise<void> {
    return this.instances.runHandler(id, handlerId);
  }

  async readSource(id: string): Promise<string> {
    const module = this.modules.server.modules.get(id);
    // Asking for it would make the server count it in updates from then on.
    if (!module?.compiled) throw new Error(`${id} has not been fetched yet.`);
    const { text } = await download(this.modules.addressOf(module));
    return text.replace(NOT_THE_MODULES_OWN, '').trimEnd();
  }

  async prefetch(ids: string[]): Promise<void> {
    const wanted = this.importables().filter(({ id }) => ids.includes(id));
    await Promise.all(wanted.map(({ url }) => preload(url).then(...this.imports.asked(url, 'Hotscope'))));
  }

  async refresh(): Promise<void> {
    this.modules.survey();
    this.imports.publish(this.importables());
  }

  moduleIdOf(sourceUrl: string): string {
    const path = decodeURIComponent(new URL(sourceUrl).pathname);
    const { pathname: base } = this.root;
    return this.modules.server.idOf(path.startsWith(base) ? path.slice(base.length - 1) : path);
  }

  /** Vite's client looks after the styles that it puts into the page. */
  isFramework(id: string): boolean {
    return id === '/@vite/client' || id === '/@react-refresh';
  }

  private installProbes(client: ViteClient): void {
    const { createHotContext } = client;
    // Vite makes a module's context in its first statement, just before the plugin's probe.
    let fresh: HotContext | undefined;
    client.createHotContext = (url) => (fresh = createHotContext(url));
    const probes: ModuleProbes = {
      start: (id, url) => {
        guard(() => this.instances.start(id, fresh?.ownerPath === url ? fresh : undefined));
        fresh = undefined;
      },
      end: (id, exports) => guard(() => this.instances.end(id, exports)),
      importing: (id, imported, specifier) => guard(() => this.importing(id, imported, specifier)),
    };
    Object.defineProperty(globalThis, PROBES_GLOBAL, { value: probes, configurable: true });
  }

  private importing(id: string, imported: string, specifier: string): Settlers {
    const [succeed, fail] = this.imports.asked(new URL(specifier, this.root).href, id);
    return [(value) => (guard(() => this.modules.noteImported(imported)), succeed(value)), fail];
  }

  private importables(): Importable[] {
    const { modules } = this.modules.server;
    const importers = [...modules.values()].filter(
      ({ id, dynamicImports }) => dynamicImports.length > 0 && this.modules.describe(id),
    );
    const specifiers = new Map(
      importers.flatMap(({ dynamicImports }) => dynamicImports.map(({ id, specifier }) => [id, specifier])),
    );
    return [...specifiers].map(([id, specifier]) => {
      const { hash, size }: Partial<ServerModule> = modules.get(id) ?? {};
      return { id, hash: hash ?? '', size: size ?? null, url: new URL(specifier, this.root).href };
    });
  }
}

/** Fetches a module and does not run it. */
function preload(href: string): Promise<void> {
  const link = Object.assign(document.createElement('link'), { rel: 'modulepreload', href });
  return new Promise<void>((resolve, reject) => {
    link.onload = () => resolve();
    link.onerror = () => reject(new Error(`${href} could not be fetched.`));
    document.head.append(link);
  }).finally(() => link.remove());
}
