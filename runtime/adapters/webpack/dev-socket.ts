import type { StatusHost } from '../../agent/host.ts';
import type { Bundle } from './bundle.ts';
import type { CompileError, Protocol, ServerMessage } from './server-messages.ts';

/** What the client does about a build. */
export type Reaction = 'update' | 'reload' | 'none';

/** Each is given the call that lets the client hear of it. */
export interface SocketListener {
  /** The server has finished a build, which the client will fetch as an update or by a reload. */
  onBuild(hash: string, reaction: Reaction, deliver: () => void): void;
  /** The server has compiled, and the page will get nothing from that. */
  onNoUpdate(error: CompileError | undefined): void;
  /** `file` is a path on the server's disk. */
  onBuilding(file: string): void;
  onReloadRequest(file: string | undefined, deliver: () => void): void;
}

/** Stands between one connection to the dev server and its client. */
export class DevSocket {
  private readonly settings = new Set<string>();
  /** The client keeps only the latest, so a build that waits must keep its own. */
  private withheld?: { hash: string; text: string };
  /** Of the last outcome. The first is no news: a server tells each new page how its last build went. */
  private last?: { hash?: string };
  private ownCompiler?: string;

  constructor(
    private readonly bundle: Bundle,
    private readonly status: StatusHost,
    private readonly protocol: Protocol,
    private readonly listener: SocketListener,
    /** Where the server does not send its settings. */
    private readonly usualReaction: Reaction | undefined,
  ) {}

  /** Returns whether the message is ours to deliver. */
  take(text: unknown, hear: (text: string) => void): boolean {
    if (typeof text !== 'string' || !text.startsWith('{')) return false;
    const message = this.protocol(JSON.parse(text));
    switch (message?.kind) {
      case 'setting':
        this.settings.add(message.name);
        return false;
      case 'building':
        if (message.file) this.listener.onBuilding(message.file);
        return false;
      case 'reload':
        this.listener.onReloadRequest(message.file, () => hear(text));
        return true;
      case 'hash':
        this.status.serverConnected(true);
        this.withheld = { hash: message.hash, text };
        return true;
      case 'outcome':
        return this.isOwn(message) && this.takeOutcome(message, text, hear);
      default:
        return false;
    }
  }

  /** A server with several compilers tells of each by its name. */
  private isOwn({ compiler, hash }: ServerMessage & { kind: 'outcome' }): boolean {
    if (hash === this.bundle.hash) this.ownCompiler ??= compiler;
    return compiler === undefined || compiler === (this.ownCompiler ?? compiler);
  }

  private takeOutcome(
    { error, waits, ...outcome }: ServerMessage & { kind: 'outcome' },
    text: string,
    hear: (text: string) => void,
  ): boolean {
    const { withheld, last, listener } = this;
    const hash = outcome.hash ?? withheld?.hash;
    this.withheld = undefined;
    this.last = { hash: hash ?? last?.hash };
    this.status.update({ compileError: error?.message });
    if (last && (error || hash === undefined || hash === last.hash)) listener.onNoUpdate(error);

    const deliver = (): void => [withheld?.text ?? [], text].flat().forEach((each) => hear(each));
    const { reaction } = this;
    if (reaction === 'none') this.status.report('client', [{ kind: 'client-never-reloads', client: 'off' }]);
    if (waits || this.last.hash === undefined) deliver();
    else listener.onBuild(this.last.hash, reaction, deliver);
    return true;
  }

  private get reaction(): Reaction {
    const { settings } = this;
    if (settings.has('hot')) return 'update';
    return settings.has('liveReload') ? 'reload' : (this.usualReaction ?? 'none');
  }
}
