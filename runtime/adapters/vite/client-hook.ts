import type { HotContext, ViteMessage } from './vite-client.ts';

/** A hold on Vite's client: through the lines that the plugin adds to it, or else through its socket. */
export interface ClientHook {
  /** A context of our own, which leads to the client's state. */
  readonly context: Promise<HotContext>;
  createHotContext(url: string): HotContext;
  /** `take` sees each message first, and returns whether it will deliver that itself. */
  intercept(take: (message: ViteMessage) => boolean): void;
  /** Settles when the client is done with the message. An error of the app's stays unhandled, as it would without us. */
  deliver(message: ViteMessage): Promise<unknown>;
  /** For the sockets that the client has opened, and those that it will. */
  onSocket(listener: (socket: WebSocket) => void): void;
  /** For each context that a module gets, just before its own code runs. */
  onContext(listener: (context: HotContext) => void): void;
}

export const OWN_PATH = '/@hotscope';

/** What a client lacks of the internals that we use, if anything. */
export function missingIn({ hmrClient }: Partial<HotContext>): string | undefined {
  if (!hmrClient) return 'hmrClient';
  return (['importUpdatedModule', 'fetchUpdate'] as const).find(
    (name) => typeof hmrClient[name] !== 'function',
  );
}

export function notUnderstood(missing: string): string {
  return `This release of Vite is not understood: its client has no “${missing}”. Look for a newer Hotscope.`;
}
