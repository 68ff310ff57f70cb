import { interceptMessages } from '../../../agent/page/sockets.ts';
import { trapAssignment } from '../../../agent/page/traps.ts';
import { type ClientHook, missingIn, OWN_PATH } from '../client-hook.ts';
import type { HotContext, ViteClient, ViteMessage } from '../vite-client.ts';
import { onFirstContext } from './first-context.ts';

/** Holds Vite's client by its socket, and by the class of its hot contexts. It is made while the client still runs. */
export class SocketHook implements ClientHook {
  readonly context: Promise<HotContext>;
  private client?: Pick<ViteClient, 'createHotContext'>;
  private dispatch?: (data: string) => void;
  private take?: (message: ViteMessage) => boolean;
  private socketListener?: (socket: WebSocket) => void;
  private contextListener?: (context: HotContext) => void;
  private update?: PromiseWithResolvers<void>;
  private seesContexts = false;

  constructor(
    private readonly firstSocket: WebSocket,
    clientUrl: string,
  ) {
    this.addSocket(firstSocket);
    const untrap = this.trapContexts(clientUrl);
    this.context = import(clientUrl).then((client) => this.connect(client)).finally(untrap);
  }

  /** The client tries a second address if the first is refused. */
  addSocket(socket: WebSocket): void {
    this.dispatch = interceptMessages(socket, (data) => this.take?.(parse(data)) === true);
    this.socketListener?.(socket);
  }

  createHotContext(url: string): HotContext {
    const { contextListener } = this;
    // It stands for no run of a module.
    this.contextListener = undefined;
    try {
      return this.client?.createHotContext(url) as HotContext;
    } finally {
      this.contextListener = contextListener;
    }
  }

  intercept(take: (message: ViteMessage) => boolean): void {
    this.take = take;
  }

  async deliver(message: ViteMessage): Promise<void> {
    const update = message.type === 'update' ? (this.update = Promise.withResolvers()) : undefined;
    this.dispatch?.(JSON.stringify(message));
    await update?.promise;
  }

  onSocket(listener: (socket: WebSocket) => void): void {
    this.socketListener = listener;
    listener(this.firstSocket);
  }

  onContext(listener: (context: HotContext) => void): void {
    this.contextListener = listener;
  }

  /** A module may make a context before the client's exports can be had. The first one shows its class. */
  private trapContexts(clientUrl: string): () => void {
    return onFirstContext(clientUrl, (first) => {
      this.seesContexts = true;
      const tell = (_: unknown, context: object): void => this.contextListener?.(context as HotContext);
      trapAssignment(Object.getPrototypeOf(first), 'ownerPath', tell);
      tell(undefined, first);
    });
  }

  private connect(client: Pick<ViteClient, 'createHotContext'>): HotContext {
    this.client = client;
    const context = this.createHotContext(OWN_PATH);
    if (!this.seesContexts) return { ...context, hmrClient: undefined as never };
    if (missingIn(context) === undefined) this.watchUpdates(context);
    return context;
  }

  /** The client says when an update is over, unless a handler or a callback has thrown. */
  private watchUpdates(context: HotContext): void {
    context.on('vite:afterUpdate', () => this.update?.resolve());
    const fail = (error: unknown): never => {
      this.update?.reject(error);
      throw error;
    };
    const reporting = (runCallbacks: () => void) => () => {
      try {
        runCallbacks();
      } catch (error) {
        fail(error);
      }
    };
    const { hmrClient } = context;
    const fetchUpdate = hmrClient.fetchUpdate.bind(hmrClient);
    hmrClient.fetchUpdate = (update) => fetchUpdate(update).then((run) => run && reporting(run), fail);
  }
}

/** A framework may send other things than Vite's messages on this socket. */
function parse(data: unknown): ViteMessage {
  try {
    return Object(JSON.parse(data as string));
  } catch {
    return { type: 'ping' };
  }
}
