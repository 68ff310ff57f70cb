import { guard } from '../../agent/page/guard.ts';
import { listen } from '../../agent/page/natives.ts';
import { interceptMessages } from '../../agent/page/sockets.ts';
import { summarizeError } from '../bundlers/error-summary.ts';
import { DevConnection } from '../shared/dev-connection.ts';
import { hashOf } from '../vite/from-page/module-text.ts';
import { explainReload, htmlFileOf, isForThisPage, type Reload, watchOwnReloads } from '../vite/reloads.ts';
import { Saves } from '../vite/saves.ts';
import type { ViteMessage } from '../vite/vite-client.ts';
import type { RolldownParts } from './parts.ts';

const BUNDLE_IS_READY =
  'Vite showed a page of its own until the first bundle was ready, and then loaded the app.';

/** Vite serves it in place of the app while there is no bundle. */
export function isWaitingPage(): boolean {
  return Reflect.get(window, '__vite_is_fallback_page__') === true;
}

/** Follows the socket: its state, compile errors, and the reloads that the page has not asked for itself. */
export class Connection {
  userReloads = false;
  private isLost = false;
  private readonly sockets: DevConnection;
  private readonly saves: Saves;

  constructor(
    private readonly parts: RolldownParts,
    socket: WebSocket,
    isApplying: () => boolean,
  ) {
    const { host, root } = parts;
    // The token is new with each start of the server. It is a secret, and recordings are shared.
    const token = new URL(socket.url).searchParams.get('token');
    this.saves = new Saves(host, root, token && hashOf(token));
    this.sockets = new DevConnection(host.status, root.origin);
    this.watch(socket);
    watchOwnReloads(host, this.saves, {
      lostServer: () => this.isLost && !this.userReloads,
      applying: isApplying,
    });
  }

  watch(socket: WebSocket): void {
    this.sockets.watch(socket);
    listen(socket, 'open', () => listen(socket, 'close', () => guard(() => this.lose())));
    const deliver = interceptMessages(socket, (data) =>
      this.take(JSON.parse(String(data)), () => deliver(data)),
    );
  }

  private take(message: ViteMessage, deliver: () => void): boolean {
    const { status } = this.parts.host;
    if (message.type === 'connected') status.serverConnected(true);
    if (message.type === 'error') status.update({ compileError: summarizeError(message.err.message) });
    return message.type === 'full-reload' && this.takeReload(message, deliver);
  }

  private takeReload(reload: Reload & { ifFallback?: boolean }, deliver: () => void): boolean {
    const { host, client, root } = this.parts;
    const isIgnored = (reload.ifFallback && !isWaitingPage()) || !isForThisPage(reload, root);
    if (isIgnored || client.reloadPending) return false;
    const changed = [htmlFileOf(reload) ?? []].flat();
    void host.updates.receive({
      trigger: changed.length > 0 ? 'save' : 'server',
      changed,
      reloadReason: isWaitingPage() ? BUNDLE_IS_READY : explainReload(reload, changed, false),
      apply: () => host.updates.reloadUnlessHeld(deliver),
    });
    return true;
  }

  private lose(): void {
    this.isLost = true;
    this.saves.socketLost();
    this.parts.host.status.serverConnected(false);
  }
}
