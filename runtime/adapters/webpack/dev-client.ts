import { currentScope } from '../../agent/effects/ownership.ts';
import type { StatusHost } from '../../agent/host.ts';
import { afterConstruct } from '../../agent/page/intercept.ts';
import { listen, natives } from '../../agent/page/natives.ts';
import type { PageFactOf } from '../../model/records/page-fact.ts';
import { whenLoaded } from '../bundlers/attach.ts';
import { DevConnection } from '../shared/dev-connection.ts';

const CLIENT =
  /\/node_modules\/(@rspack\/dev-server|webpack-(dev-server|dev-middleware|hot-middleware)|(webpack|@rspack\/core)\/hot\/poll)\b/;
/** Where frameworks with a client of their own listen. */
const HMR_PATH = /^\/_\w+\/(webpack-)?hmr$/;
/** A framework's own client may connect only when it has started. */
const CONNECT_PATIENCE_MS = 5000;

/** Knows whichever dev client the build has, and follows its connection. Each opens its first one while its module runs. */
export class DevClient {
  /** Whether it leaves the page as it is when an update cannot be applied. */
  neverReloads = false;
  private readonly connection: DevConnection;
  private readonly modules = new Set<string>();
  private address?: string;
  private pageHasConnected = false;

  constructor(
    private readonly status: StatusHost,
    hasHotRuntime: boolean,
  ) {
    this.connection = new DevConnection(status);
    for (const name of ['WebSocket', 'EventSource'])
      afterConstruct(name, (socket) => this.noteSocket(socket));
    if (hasHotRuntime) whenLoaded(() => natives.setTimeout(() => this.reportSilence(), CONNECT_PATIENCE_MS));
  }

  /** `name` is webpack's, whose query holds a client's settings. */
  noteModule(id: string, name: string): void {
    if (!name.includes('node_modules')) return;
    if (CLIENT.test(id)) this.modules.add(id);
    const client = clientThatNeverReloads(name);
    if (!client) return;
    this.neverReloads = true;
    this.status.report('client', [{ kind: 'client-never-reloads', client }]);
  }

  private noteSocket(socket: WebSocket | EventSource): void {
    const { status } = this;
    this.pageHasConnected = true;
    status.report('silence', []);
    const isClients =
      this.modules.has(currentScope()?.owner.module ?? '') || HMR_PATH.test(new URL(socket.url).pathname);
    if (isClients) this.address ??= socket.url;
    if (socket.url !== this.address) return;
    this.connection.watch(socket);
    listen(socket, 'open', () => status.serverConnected(true));
    listen(socket, socket instanceof WebSocket ? 'close' : 'error', () => status.serverConnected(false));
  }

  private reportSilence(): void {
    if (this.modules.size === 0 && !this.pageHasConnected)
      this.status.report('silence', [{ kind: 'no-connection' }]);
  }
}

function clientThatNeverReloads(name: string): PageFactOf<'client-never-reloads'>['client'] | undefined {
  if (/\/hot\/only-dev-server\.js$/.test(name)) return 'hot-only';
  const isHotMiddleware = /\/webpack-hot-middleware\/client\.js(\?|$)/.test(name);
  return isHotMiddleware && !/[?&]reload=(?!false)[^&]/.test(name) ? 'hot-middleware' : undefined;
}
