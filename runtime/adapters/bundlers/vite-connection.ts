import type { AdapterHost } from '../../agent/host.ts';
import { guard } from '../../agent/page/guard.ts';
import { listen } from '../../agent/page/natives.ts';
import { interceptMessages } from '../../agent/page/sockets.ts';
import { DevConnection } from '../shared/dev-connection.ts';
import { hashOf } from '../shared/measures.ts';
import { watchOwnReloads } from '../vite/reloads.ts';
import { Saves } from '../vite/saves.ts';
import type { ViteMessage } from '../vite/vite-client.ts';
import { summarizeError } from './error-summary.ts';

export interface MessageTaker {
  readonly isApplying: boolean;
  /** Returns whether it will call `deliver` itself. */
  take(message: ViteMessage, deliver: () => void): boolean;
}

/** For a runtime that has only its socket from Vite: follows that, compile errors, and the reload after a restart. */
export class ViteConnection {
  private userReloads = false;
  private isLost = false;
  private readonly sockets: DevConnection;
  private readonly saves: Saves;

  constructor(
    private readonly host: AdapterHost,
    root: URL,
    socket: WebSocket,
    private readonly taker: MessageTaker,
  ) {
    // The token is new with each start of the server. It is a secret, and recordings are shared.
    const token = new URL(socket.url).searchParams.get('token');
    this.saves = new Saves(host, root, token && hashOf(token));
    this.sockets = new DevConnection(host.status, root.origin);
    this.watch(socket);
    watchOwnReloads(host, this.saves, {
      lostServer: () => this.isLost && !this.userReloads,
      applying: () => taker.isApplying,
    });
  }

  /** The client tries a second address if the first is refused. */
  watch(socket: WebSocket): void {
    this.sockets.watch(socket);
    listen(socket, 'open', () => listen(socket, 'close', () => guard(() => this.lose())));
    const deliver = interceptMessages(socket, (data) =>
      this.take(JSON.parse(String(data)), () => deliver(data)),
    );
  }

  reload(): void {
    this.userReloads = true;
    location.reload();
  }

  private take(message: ViteMessage, deliver: () => void): boolean {
    const { status } = this.host;
    if (message.type === 'connected') status.serverConnected(true);
    if (message.type === 'error') status.update({ compileError: summarizeError(message.err.message) });
    return this.taker.take(message, deliver);
  }

  private lose(): void {
    this.isLost = true;
    this.saves.socketLost();
    this.host.status.serverConnected(false);
  }
}
