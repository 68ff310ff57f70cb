import { guard } from '../../agent/page/guard.ts';
import { natives } from '../../agent/page/natives.ts';
import { summarizeError } from '../bundlers/error-summary.ts';
import type { DevConnection } from '../shared/dev-connection.ts';
import { type Question, type ServerNews, SOCKET_EVENT } from './protocol.ts';
import type { HotContext, Verdict, ViteClient, ViteMessage } from './vite-client.ts';

/** A socket that never opens must not keep a snapshot waiting. */
const ANSWER_PATIENCE_MS = 10_000;

export interface LinkListener {
  onNews(news: Exclude<ServerNews, { type: 'answered' }>): void;
  /** The listener delivers it when its time has come. */
  onVerdict(verdict: Verdict): void;
  /** The server could not compile something. */
  onError(message: string): void;
  onPruned(urls: string[]): void;
  onConnection(connected: boolean): void;
  /** No socket has opened. */
  onRefused(): void;
}

/** Stands between Vite's socket and Vite's client, and talks to the plugin over the same socket. */
export class ServerLink {
  /** The last error that the server sent. */
  compileError?: string;
  isLost = false;
  readonly context: HotContext;
  private readonly handleMessage: ViteClient['handleMessage'];
  private readonly unanswered = new Map<number, () => void>();
  private delivered: Promise<unknown> = Promise.resolve();
  private lastTicket = 0;
  private isRefused = false;

  constructor(
    client: ViteClient,
    connection: DevConnection,
    private readonly listener: LinkListener,
  ) {
    client.sockets?.forEach((socket) => connection.watch(socket));
    client.onSocket = (socket) => connection.watch(socket);
    connection.onRefused = () => {
      this.isRefused = true;
      listener.onRefused();
      for (const answer of this.unanswered.values()) answer();
    };
    this.context = client.createHotContext('/@hotscope');
    this.handleMessage = client.handleMessage;
    // It resolves at once: Vite reads no further message while one is handled, and ours must get through.
    client.handleMessage = async (message) => {
      if (!guard(() => this.take(message))) this.deliver(message);
    };
  }

  /** Resolves when all that the server had to say before its answer has arrived. */
  ask(question: Question): Promise<void> {
    if (this.isLost || this.isRefused) return Promise.resolve();
    const ticket = ++this.lastTicket;
    this.context.send(SOCKET_EVENT, { ...question, ticket });
    return new Promise((resolve) => {
      const timer = natives.setTimeout(() => this.unanswered.get(ticket)?.(), ANSWER_PATIENCE_MS);
      this.unanswered.set(ticket, () => {
        this.unanswered.delete(ticket);
        natives.clearTimeout(timer);
        resolve();
      });
    });
  }

  /** Hands messages to Vite's client one at a time, as its own queue does. */
  deliver(message: ViteMessage): Promise<unknown> {
    const handled = this.delivered.then(() => this.handleMessage(message));
    // On a lost connection the client waits for the server for as long as it takes.
    if (!this.isLost) this.delivered = handled.catch(() => {});
    // A promise of its own, so that an error which the caller leaves alone is still reported as unhandled.
    return handled.then((result) => result);
  }

  /** Returns whether the message is ours to deliver. */
  private take(message: ViteMessage): boolean {
    if (message.type === 'update' || message.type === 'full-reload') {
      this.listener.onVerdict(message);
      return true;
    }
    if (message.type === 'prune') {
      this.deliver(message).finally(() => guard(() => this.listener.onPruned(message.paths)));
      return true;
    }
    if (message.type === 'error')
      this.listener.onError((this.compileError = summarizeError(message.err.message)));
    if (message.type === 'connected') {
      this.isRefused = false;
      this.listener.onConnection(true);
    }
    if (message.type !== 'custom') return false;
    if (message.event === 'vite:ws:disconnect') this.lose();
    if (message.event !== SOCKET_EVENT) return false;

    const news = message.data as ServerNews;
    if (news.type === 'answered') this.unanswered.get(news.ticket)?.();
    else this.listener.onNews(news);
    return true;
  }

  private lose(): void {
    this.isLost = true;
    for (const answer of this.unanswered.values()) answer();
    this.listener.onConnection(false);
  }
}
