import type { Fetcher } from './dynamic/fetcher.ts';
import type { ModuleCache } from './dynamic/module-cache.ts';
import type { HotRegistry } from './hot/registry.ts';
import type { Updater } from './hot/updater.ts';
import type { Loader } from './loader/loader.ts';
import type { Descriptor, CompileStatus } from './wire.ts';

// What the runtime shows to an inspector. The two ship apart, in an app and in the extension,
// so a change that would break an older partner must raise the version.

export const INSPECTION_VERSION = 1;

export type RuntimeEvent =
  /** Its imports, policy, handlers or fate changed, or it was unloaded. */
  | { type: 'module'; id: string }
  /** `onEnd` is for the listener to fill in. */
  | { type: 'running'; id: string; resumed: boolean; onEnd?: () => void }
  | { type: 'disposing'; id: string; data: object; onEnd?: () => void }
  | { type: 'threw'; action: 'fetch' | 'dispose' | 'run'; id: string; error: unknown }
  | { type: 'described'; ids: string[] }
  | { type: 'asked'; modules: Descriptor[]; askedBy: string | undefined }
  | {
      type: 'fetched';
      source: 'cache' | 'network';
      /** On the clock of `performance.now()`. */
      startedAt: number;
      modules: { descriptor: Descriptor; askedBy: string | undefined; code?: string }[];
      error: Error | undefined;
    }
  | { type: 'storing'; done: Promise<unknown> }
  | { type: 'server'; connected: boolean }
  | CompileStatus
  | { type: 'socket'; socket: WebSocket }
  | { type: 'reloading'; reason: string };

export type Emit = (event: RuntimeEvent) => void;

export interface RuntimeHandle {
  version: number;
  loader: Loader;
  cache: ModuleCache;
  fetcher: Fetcher;
  /** Absent in production. */
  hot?: { registry: HotRegistry; updater: Updater };
  /** For an inspector to set. */
  listener?: Emit;
}
