import type { StatusHost } from '../../agent/host.ts';
import { guard } from '../../agent/page/guard.ts';
import { listen, natives } from '../../agent/page/natives.ts';
import { withoutQuery } from '../../agent/page/resource-log.ts';

/** A proxy may also leave an upgrade unanswered. */
const OPEN_PATIENCE_MS = 8000;

/** Tells a socket that has never opened from one that was lost. A client tries several, one after the other. */
export class DevConnection {
  hasOpened = false;
  /** Called when a socket has failed, and none has ever opened. */
  onRefused?: () => void;
  private firstUrl?: string;
  private attempts = 0;

  constructor(
    private readonly status: StatusHost,
    /** The origin from which the page has its code. */
    private readonly codeFrom = location.origin,
  ) {}

  watch(socket: WebSocket | EventSource): void {
    this.firstUrl ??= withoutQuery(socket.url);
    const attempt = ++this.attempts;
    listen(socket, 'open', () => guard(() => this.opened()));
    // A client with a fallback opens its next socket at once, and that one may work.
    const onEnd = (): unknown =>
      natives.setTimeout(() => attempt === this.attempts && this.refused(false), 0);
    listen(socket, socket instanceof WebSocket ? 'close' : 'error', onEnd);
    if (attempt === 1)
      natives.setTimeout(() => this.refused(socket.readyState === socket.CONNECTING), OPEN_PATIENCE_MS);
  }

  private opened(): void {
    this.hasOpened = true;
    this.status.report('socket', []);
  }

  private refused(pending: boolean): void {
    if (this.hasOpened) return;
    const { firstUrl: url = '', codeFrom } = this;
    this.status.report('socket', [{ kind: 'socket-refused', url, codeFrom, pending }]);
    this.status.serverConnected(false);
    this.onRefused?.();
  }
}
