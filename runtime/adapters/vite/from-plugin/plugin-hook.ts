import { guard } from '../../../agent/page/guard.ts';
import { type ClientHook, OWN_PATH } from '../client-hook.ts';
import type { HotContext, ViteClient, ViteMessage } from '../vite-client.ts';

/** Holds Vite's client by the functions that the plugin lets us replace. */
export class PluginHook implements ClientHook {
  readonly context: Promise<HotContext>;
  readonly createHotContext: ViteClient['createHotContext'];
  private readonly handleMessage: ViteClient['handleMessage'];
  private delivered: Promise<unknown> = Promise.resolve();

  constructor(private readonly client: ViteClient) {
    this.handleMessage = client.handleMessage;
    this.createHotContext = client.createHotContext;
    this.context = Promise.resolve(client.createHotContext(OWN_PATH));
  }

  intercept(take: (message: ViteMessage) => boolean): void {
    // It resolves at once: Vite reads no further message while one is handled, and ours must get through.
    this.client.handleMessage = async (message) => {
      if (!guard(() => take(message))) this.deliver(message).catch(() => {});
    };
  }

  /** One at a time, as the client's own queue does. */
  deliver(message: ViteMessage): Promise<unknown> {
    const handled = this.delivered.then(() => this.handleMessage(message));
    // On a lost connection the client waits for the server for as long as it takes.
    if (message.type !== 'custom' || message.event !== 'vite:ws:disconnect')
      this.delivered = handled.catch((error) => void Promise.reject(error));
    return handled;
  }

  onSocket(listener: (socket: WebSocket) => void): void {
    this.client.sockets?.forEach(listener);
    this.client.onSocket = listener;
  }

  onContext(listener: (context: HotContext) => void): void {
    this.client.createHotContext = (url) => {
      const context = this.createHotContext(url);
      listener(context);
      return context;
    };
  }
}
