import type { AdapterHost } from '../../agent/host.ts';
import type { Cause } from '../../model/records/cause.ts';
import type { ViteImports } from './dynamic-imports.ts';
import type { Instances } from './instances.ts';
import type { PageModules } from './page-modules.ts';
import type { Saves } from './saves.ts';
import type { ServerLink } from './server-link.ts';
import type { Verdict, ViteUpdate } from './vite-client.ts';

export interface ViteParts {
  host: AdapterHost;
  link: ServerLink;
  saves: Saves;
  modules: PageModules;
  instances: Instances;
  imports: ViteImports;
  /** The address of the app's root on Vite's server. */
  root: URL;
}

/** The modules that a save has changed. */
export interface Changed {
  changed: string[];
  timestamp?: number;
  /** Of a reload that the graph does not explain. */
  cause?: Cause;
  /** A sentence on what is not known of the save. */
  remark?: string;
}

/**
 * Where the adapter learns the graph, what runs and what was saved: `from-plugin`, or else `from-page`. The optional
 * methods are for a source that hears of a save only by Vite's verdict.
 */
export interface GraphSource {
  /** Resolves when the graph is as complete as it can be now. */
  catchUp(): Promise<void>;
  /** Resolves when the server has said what it has to say of our last message or request, which `hasSpoken` tells. */
  awaitServer(hasSpoken: () => boolean): Promise<void>;
  /** Gives a module, and those above it, new addresses, as a save does. */
  renew(id: string): Promise<void>;
  /** The module whose run threw this, where an update's import has failed by that. */
  throwerOf(error: unknown): string | undefined;
  /** Returns whether this event on Vite's socket is ours alone. */
  onCustom?(event: string, data: unknown): boolean;
  onDisconnected?(): void;

  /** Undefined if the update can go to the client at once, with `identify` to follow. */
  examine?(verdict: Verdict): Promise<Changed | undefined> | undefined;
  /** The changed modules behind updates that the client has applied. It leaves the graph as it was before. */
  identify?(updates: ViteUpdate[]): Promise<Changed>;
  /** As far as that can be told with no request, for a page that is about to reload. */
  identifyAtOnce?(updates: ViteUpdate[]): string[];
  beforeUpdate?(updates: ViteUpdate[]): void;
  /** The client has imported this, and all that it imports has run. */
  onImported?(update: ViteUpdate): void;
  afterUpdate?(): Promise<void>;
}
