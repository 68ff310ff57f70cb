import type { AdapterHost } from '../../agent/host.ts';
import type { BundledClient, DevRuntime } from './internals.ts';
import type { ModuleIds } from './module-ids.ts';

/** What all parts of the adapter share. */
export interface RolldownParts {
  host: AdapterHost;
  runtime: DevRuntime;
  client: BundledClient;
  ids: ModuleIds;
  /** The address of the app's root on Vite's server. */
  root: URL;
}
