import type { VerdictNote } from './protocol.ts';

// The parts of Vite's client that the adapter uses.

export interface ViteClient {
  handleMessage(message: ViteMessage): Promise<unknown>;
  createHotContext(url: string): HotContext;
  /** The sockets that it has opened so far, and who is told of later ones. */
  sockets?: WebSocket[];
  onSocket?(socket: WebSocket): void;
}

export interface HotContext {
  readonly ownerPath: string;
  readonly data: unknown;
  accept(...args: unknown[]): void;
  acceptExports?(...args: unknown[]): void;
  decline(): void;
  dispose(handler: (data: unknown) => unknown): void;
  invalidate(message?: string): void;
  send(event: string, data: unknown): void;
  on(event: string, listener: () => void): void;
  readonly hmrClient: {
    importUpdatedModule(update: ViteUpdate): Promise<unknown>;
    /** Disposes and imports, and gives the call that runs the accept callbacks. */
    fetchUpdate(update: ViteUpdate): Promise<(() => void) | undefined>;
  };
}

export interface ViteUpdate {
  type: 'js-update' | 'css-update';
  path: string;
  acceptedPath: string;
  timestamp: number;
  explicitImportRequired?: boolean;
  isWithinCircularImport?: boolean;
}

/** What the server has decided about a change. */
export type Verdict = { hotscope?: VerdictNote } & (
  { type: 'update'; updates: ViteUpdate[] } | { type: 'full-reload'; path?: string; triggeredBy?: string }
);

export type ViteMessage =
  | Verdict
  | { type: 'custom'; event: string; data?: unknown }
  | { type: 'prune'; paths: string[] }
  | { type: 'error'; err: { message: string } }
  | { type: 'connected' | 'ping' };
