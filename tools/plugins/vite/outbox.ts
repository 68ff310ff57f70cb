import type { DevEnvironment, HotPayload } from 'vite';
import { type ServerNews, SOCKET_EVENT, type VerdictNote } from '../../../runtime/adapters/vite/protocol.ts';
import { callerOf } from './reload-causes.ts';

/** How long news waits for a verdict. */
const PATIENCE_MS = 20;

/**
 * Sends our news to all pages. Each message on the socket delays a save, so news waits a moment for Vite's
 * verdict and travels inside that. It never falls behind another message.
 */
export class Outbox {
  /** The first release's extension reads no news in a verdict. */
  mayWait = true;
  /** `caller` is the stack frame that has asked for a reload. A verdict without a note is sent as it is. */
  noteOn?: (verdict: HotPayload, caller: string) => VerdictNote | undefined;
  private readonly waiting: ServerNews[] = [];
  private readonly sendNow: (...args: unknown[]) => void;
  private timer?: NodeJS.Timeout;

  /** `server.ws` and `server.hot` are this same channel. */
  constructor(
    channel: DevEnvironment['hot'],
    private readonly hasPages: () => boolean,
  ) {
    this.sendNow = channel.send.bind(channel) as Outbox['sendNow'];
    channel.send = this.passOn;
  }

  send(news: ServerNews): void {
    this.waiting.push(news);
    if (this.mayWait) this.timer ??= setTimeout(() => this.flush(), PATIENCE_MS).unref();
    else this.flush();
  }

  flush(): void {
    for (const news of this.take()) this.sendNow(SOCKET_EVENT, news);
  }

  private readonly passOn = (payload: HotPayload | string, ...rest: unknown[]): void => {
    if (typeof payload === 'object' && (payload.type === 'update' || payload.type === 'full-reload')) {
      const note = this.noteOn?.(payload, payload.type === 'update' ? '' : callerOf(this.passOn));
      // Vite keeps a reload that no page has heard for the next page, to which the news would be old.
      if (!this.hasPages()) this.flush();
      if (note) return this.sendNow({ ...payload, hotscope: { ...note, news: this.take() } });
    }
    this.flush();
    this.sendNow(payload, ...rest);
  };

  private take(): ServerNews[] {
    clearTimeout(this.timer);
    this.timer = undefined;
    return this.waiting.splice(0);
  }
}
