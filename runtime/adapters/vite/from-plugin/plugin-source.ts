import { noteImport, withStandIns } from '../../../agent/effects/subscriptions/imports.ts';
import { standInFor } from '../../../agent/effects/subscriptions/stand-ins.ts';
import { guard } from '../../../agent/page/guard.ts';
import { natives } from '../../../agent/page/natives.ts';
import type { GraphSource, ViteParts } from '../graph-source.ts';
import {
  type ModuleProbes,
  PROBES_GLOBAL,
  type Question,
  type ServerNews,
  SOCKET_EVENT,
} from '../protocol.ts';
import type { ViteUpdates } from '../updates.ts';
import type { HotContext } from '../vite-client.ts';

/** A socket that never opens must not keep a snapshot waiting. */
const ANSWER_PATIENCE_MS = 10_000;

/** Asks the plugin over Vite's own socket, and hears of each run from the probes that it puts into modules. */
export class PluginSource implements GraphSource {
  private readonly unanswered = new Map<number, () => void>();
  private lastTicket = 0;

  constructor(
    private readonly parts: ViteParts,
    private readonly updates: () => ViteUpdates,
  ) {
    this.installProbes();
    void this.ask({ type: 'subscribe', toSaves: true });
  }

  catchUp(): Promise<void> {
    return this.ask({ type: 'ping' });
  }

  awaitServer(): Promise<void> {
    return this.catchUp();
  }

  renew(id: string): Promise<void> {
    return this.ask({ type: 'renew', url: this.parts.modules.server.modules.get(id)?.url ?? id });
  }

  throwerOf(): string | undefined {
    return this.parts.instances.unfinished;
  }

  onCustom(event: string, data: unknown): boolean {
    if (event === SOCKET_EVENT) this.take(data as ServerNews);
    return event === SOCKET_EVENT;
  }

  onDisconnected(): void {
    for (const answer of this.unanswered.values()) answer();
  }

  private take(news: ServerNews): void {
    const { host, modules, saves } = this.parts;
    if (news.type === 'answered') return this.unanswered.get(news.ticket)?.();
    if (news.type === 'modules') {
      modules.put(news.modules);
      this.updates().compiled(news.modules);
      return host.imports.changed();
    }
    if (news.type === 'saved') for (const [url, map] of news.maps ?? []) modules.keepMap(url, map);
    if (news.type !== 'changed') return saves.take(news);
    modules.rename(news.changed, news.timestamp);
    if (news.file !== undefined) this.updates().announced(news.changed, news.timestamp, news.file);
  }

  /** Resolves when all that the server had to say before its answer has arrived. */
  private ask(question: Question): Promise<void> {
    const { link } = this.parts;
    if (link.isLost || link.isRefused || link.standsAside) return Promise.resolve();
    const ticket = ++this.lastTicket;
    void link.hook.context.then((context) =>
      guard(() => context.send(SOCKET_EVENT, { ...question, ticket })),
    );
    return new Promise((resolve) => {
      const timer = natives.setTimeout(() => this.unanswered.get(ticket)?.(), ANSWER_PATIENCE_MS);
      this.unanswered.set(ticket, () => {
        this.unanswered.delete(ticket);
        natives.clearTimeout(timer);
        resolve();
      });
    });
  }

  private installProbes(): void {
    const { link, instances, imports } = this.parts;
    // Vite makes a module's context in its first statement, just before the plugin's probe.
    let fresh: HotContext | undefined;
    link.hook.onContext((context) => (fresh = context));
    const probes: ModuleProbes = {
      start: (id, url, address, importSelf) => {
        guard(() => instances.start(id, fresh?.ownerPath === url ? fresh : undefined, address, importSelf));
        fresh = undefined;
      },
      imported: (id, namespaces) => namespaces.forEach((exports) => noteImport(id, exports)),
      callee: (imported) => guard(() => standInFor(withStandIns(imported))),
      end: (id, exports, refreshId, ignored) =>
        guard(() =>
          instances.end(id, (exports ?? ignored) && { id: refreshId, ignored: ignored ?? [] }, exports),
        ),
      importing: (id, imported, specifier) => guard(() => imports.importing(id, imported, specifier)),
    };
    Object.defineProperty(globalThis, PROBES_GLOBAL, { value: probes, configurable: true });
  }
}
