import { guard } from '../../agent/page/guard.ts';
import { listen } from '../../agent/page/natives.ts';
import { summarizeError } from '../bundlers/error-summary.ts';
import type { DevConnection } from '../shared/dev-connection.ts';
import type { ClientHook } from './client-hook.ts';
import { SOCKET_EVENT } from './protocol.ts';
import type { Verdict, ViteMessage } from './vite-client.ts';

export interface LinkListener {
  /** Returns whether the event is ours alone. */
  onCustom(event: string, data: unknown): boolean;
  /** The listener delivers it when its time has come. */
  onVerdict(verdict: Verdict): void;
  /** The server could not compile something. */
  onError(message: string): void;
  onPruned(urls: string[]): void;
  onConnection(connected: boolean): void;
  /** No socket has opened. */
  onRefused(): void;
}

/** Stands between Vite's socket and Vite's client. */
export class ServerLink {
  /** The last error that the server sent. */
  compileError?: string;
  isLost = false;
  isRefused = false;
  /** Set for a client that we cannot follow, which then gets every message as it comes. */
  standsAside = false;

  constructor(
    readonly hook: ClientHook,
    private readonly connection: DevConnection,
  ) {}

  listen(listener: LinkListener): void {
    const { hook, connection } = this;
    hook.onSocket((socket) => {
      connection.watch(socket);
      listen(socket, 'open', () => listen(socket, 'close', () => guard(() => this.lose(listener))));
    });
    connection.onRefused = () => {
      this.isRefused = true;
      listener.onRefused();
    };
    hook.intercept((message) => !this.standsAside && this.take(message, listener));
  }

  /** For a message whose outcome is not ours to record. */
  pass(message: ViteMessage): Promise<unknown> {
    return this.hook.deliver(message).catch(() => {});
  }

  private take(message: ViteMessage, listener: LinkListener): boolean {
    switch (message.type) {
      case 'update':
      case 'full-reload':
        for (const news of message.hotscope?.news ?? []) guard(() => listener.onCustom(SOCKET_EVENT, news));
        listener.onVerdict(message);
        return true;
      case 'prune':
        void this.pass(message).then(() => guard(() => listener.onPruned(message.paths)));
        return true;
      case 'error':
        listener.onError((this.compileError = summarizeError(message.err.message)));
        return false;
      case 'connected':
        this.isRefused = false;
        listener.onConnection(true);
        return false;
      case 'custom':
        if (message.event === 'vite:ws:disconnect') this.lose(listener);
        return listener.onCustom(message.event, message.data);
      default:
        return false;
    }
  }

  private lose(listener: LinkListener): void {
    if (this.isLost) return;
    this.isLost = true;
    listener.onConnection(false);
  }
}
