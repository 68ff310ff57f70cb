import type { AdapterHost } from '../../agent/host.ts';
import { guard } from '../../agent/page/guard.ts';
import { summarizeError } from '../bundlers/error-summary.ts';

/** The module through which the client of webpack-dev-server, or of Rspack's, reads its socket. */
export const SOCKET_CLIENT = /dev-server\/client\/clients\/\w+Client\.js$/;

/** The messages that tell how a build went. */
const OUTCOMES = new Set(['ok', 'still-ok', 'warnings', 'errors']);

interface SocketClient {
  onMessage(listener: (text: string) => void): void;
  onClose(listener: (...args: unknown[]) => void): void;
}

interface Message {
  type: string;
  data?: unknown;
  params?: { preventReloading?: boolean };
}

/** What the client does about a build. */
export type Reaction = 'update' | 'reload' | 'none';

/** Each is given the call that lets the client hear of it. */
export interface SocketListener {
  /** The server has finished a build, which the client will fetch as an update or by a reload. */
  onBuild(hash: string, reaction: Reaction, deliver: () => void): void;
  /** The server has compiled, and the page will get nothing from that. */
  onNoUpdate(compileError: string | undefined): void;
  onStaticChange(file: string, deliver: () => void): void;
}

/** Stands between the dev server's socket and its client. */
export function watchDevSocket(prototype: SocketClient, host: AdapterHost, listener: SocketListener): void {
  const { onMessage, onClose } = prototype;
  const settings = new Set<string>();
  let hash: string | undefined;

  /** Returns whether the message is ours to deliver. */
  const take = (text: string, hear: (text: string) => void): boolean => {
    const { type, data, params } = JSON.parse(text) as Message;
    if (type === 'hot' || type === 'liveReload') settings.add(type);
    const compileError = type === 'errors' ? firstError(data) : undefined;
    if (OUTCOMES.has(type)) host.status.update({ compileError });
    if (type === 'errors' || type === 'still-ok') listener.onNoUpdate(compileError);
    if (type === 'static-changed') {
      listener.onStaticChange(String(data ?? 'A file'), () => hear(text));
      return true;
    }
    if (type === 'hash') {
      host.status.serverConnected(true);
      // The client keeps only the latest, so a build that waits must keep its own.
      hash = String(data);
      return true;
    }
    if (hash === undefined) return false;
    const built = hash;
    hash = undefined;
    const deliver = (): void =>
      [JSON.stringify({ type: 'hash', data: built }), text].forEach((each) => hear(each));
    const isGood = type === 'ok' || (type === 'warnings' && !params?.preventReloading);
    const reaction = settings.has('hot') ? 'update' : settings.has('liveReload') ? 'reload' : 'none';
    if (reaction === 'none') host.status.report('client', [{ kind: 'client-never-reloads', client: 'off' }]);
    if (isGood) listener.onBuild(built, reaction, deliver);
    else deliver();
    return true;
  };

  prototype.onMessage = function (hear) {
    onMessage.call(this, (text) => guard(() => take(text, hear)) || hear(text));
  };
  prototype.onClose = function (hear) {
    onClose.call(this, (...args) => {
      guard(() => host.status.serverConnected(false));
      hear(...args);
    });
  };
}

function firstError(errors: unknown): string {
  const [{ moduleName = '', message = '' } = {}] = errors as { moduleName?: string; message?: string }[];
  return `${moduleName} ${summarizeError(message)}`.trim();
}
