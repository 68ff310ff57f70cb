import type { StatusHost } from '../../agent/host.ts';
import { guard } from '../../agent/page/guard.ts';
import { afterConstruct, intercept } from '../../agent/page/intercept.ts';
import { listen, natives } from '../../agent/page/natives.ts';
import { interceptMessages, onSocket } from '../../agent/page/sockets.ts';
import type { PageFactOf } from '../../model/records/page-fact.ts';
import { whenLoaded } from '../bundlers/attach.ts';
import { DevConnection } from '../shared/dev-connection.ts';
import type { Bundle } from './bundle.ts';
import { DevSocket, type Reaction, type SocketListener } from './dev-socket.ts';
import { devServerProtocol, middlewareProtocol, type Protocol } from './server-messages.ts';

type Socket = WebSocket | EventSource;

const CLIENT =
  /\/node_modules\/(@rspack\/dev-server|@rsbuild\/core\/dist\/client|webpack-(dev-server|dev-middleware|hot-middleware)|(webpack|@rspack\/core)\/hot\/poll)\b/;
const MIDDLEWARE_CLIENT = /\/webpack-(dev|hot)-middleware\/client\b/;
/** It wraps the messages in frames of its own, and may use no socket at all. */
const SOCKJS_CLIENT = /\/client\/clients\/SockJSClient\.js$/;
/** Where frameworks with a client of their own listen, beneath any base path. */
const HMR_PATH = /\/_\w+\/(webpack-)?hmr$|\/__webpack_hmr$/;
/** A framework's own client may connect only when it has started. */
const CONNECT_PATIENCE_MS = 5000;

/** Two runtimes of a page may connect to one address. */
const claimed = new WeakSet<Socket>();

/** Knows whichever dev client the build has, and follows its connection. Each opens its first one while its module runs. */
export class DevClient {
  /** Whether it leaves the page as it is when an update cannot be applied. */
  neverReloads = false;
  hasReconnected = false;
  listener?: SocketListener;
  private readonly connection: DevConnection;
  private protocol?: Protocol;
  private reaction?: Reaction;
  private socket?: Socket;
  private pageHasConnected = false;

  constructor(
    private readonly bundle: Bundle,
    private readonly status: StatusHost,
    /** Webpack's name for the module of this runtime that is running now. */
    private readonly runningName: () => string | undefined,
  ) {
    this.connection = new DevConnection(status);
    onSocket((socket) => this.noteSocket(socket));
    afterConstruct('EventSource', (source) => this.noteSocket(source));
    if (bundle.isHot) whenLoaded(() => natives.setTimeout(() => this.reportSilence(), CONNECT_PATIENCE_MS));
  }

  get isPresent(): boolean {
    return this.protocol !== undefined;
  }

  /** Where it has reached its server, as an address for HTTP. */
  get address(): string | undefined {
    return this.connection.hasOpened ? this.socket?.url.replace(/^ws/, 'http') : undefined;
  }

  /** `name` is webpack's, whose query holds a client's settings. Returns what to do with its exports once it has run. */
  noteModule(name: string): ((exports: unknown) => void) | undefined {
    if (!name.includes('node_modules/')) return undefined;
    const client = clientThatNeverReloads(name);
    if (client) {
      this.neverReloads = true;
      this.status.report('client', [{ kind: 'client-never-reloads', client }]);
    }
    if (!CLIENT.test(name)) return undefined;
    this.protocol = MIDDLEWARE_CLIENT.test(name) ? middlewareProtocol : (this.protocol ?? devServerProtocol);
    if (/[?&]apply=(nothing|false)\b/.test(name)) this.reaction = 'none';
    if (MIDDLEWARE_CLIENT.test(name) || name.includes('@rsbuild'))
      this.reaction ??= this.bundle.isHot ? 'update' : 'reload';
    return SOCKJS_CLIENT.test(name)
      ? (exports) => this.readSockJs(Object(exports).default.prototype)
      : undefined;
  }

  private noteSocket(socket: Socket): void {
    const { status } = this;
    this.pageHasConnected = true;
    status.report('silence', []);
    if (claimed.has(socket) || !this.isClients(socket)) return;
    claimed.add(socket);
    this.socket = socket;
    const isAgain = this.connection.hasOpened;
    this.connection.watch(socket);
    listen(socket, 'open', () => {
      this.hasReconnected ||= isAgain;
      status.serverConnected(true);
    });
    listen(socket, socket instanceof WebSocket ? 'close' : 'error', () => status.serverConnected(false));
    const reader = this.createReader();
    if (!reader) return;
    const hear = interceptMessages(socket, (text): boolean => reader.take(text, hear));
  }

  private isClients({ url }: Socket): boolean {
    const { socket } = this;
    const { pathname } = new URL(url);
    // Rsbuild's client falls back to another port.
    if (socket)
      return url === socket.url
        ? socket.readyState !== socket.OPEN && socket.readyState !== socket.CONNECTING
        : !this.connection.hasOpened && url.includes('token=') && pathname === new URL(socket.url).pathname;
    const opener = this.runningName() ?? '';
    // Rsbuild starts its client from a module that it makes up.
    return CLIENT.test(opener) || (opener.startsWith('data:') && this.isPresent) || HMR_PATH.test(pathname);
  }

  private createReader(): DevSocket | undefined {
    const { bundle, status, protocol, listener, reaction } = this;
    return protocol && listener && new DevSocket(bundle, status, protocol, listener, reaction);
  }

  private readSockJs(prototype: object): void {
    intercept(prototype, 'onMessage', ({ args: [hear], proceed }) => {
      const reader = this.createReader();
      this.hasReconnected ||= this.pageHasConnected;
      this.pageHasConnected = true;
      return proceed([(text: string) => guard(() => reader?.take(text, hear)) || hear(text)]);
    });
    intercept(prototype, 'onClose', ({ args: [hear], proceed }) =>
      proceed([(...args: unknown[]) => (guard(() => this.status.serverConnected(false)), hear(...args))]),
    );
  }

  private reportSilence(): void {
    if (!this.isPresent && !this.pageHasConnected) this.status.report('silence', [{ kind: 'no-connection' }]);
  }
}

function clientThatNeverReloads(name: string): PageFactOf<'client-never-reloads'>['client'] | undefined {
  if (/\/hot\/only-dev-server\.js$|\/client\/index\.js\?.*\bapply=hmr-only\b/.test(name)) return 'hot-only';
  const isHotMiddleware = /\/webpack-hot-middleware\/client\.js(\?|$)/.test(name);
  return isHotMiddleware && !/[?&]reload=(?!false)[^&]/.test(name) ? 'hot-middleware' : undefined;
}
