import { contextCreatedAgain } from './broken/context-created-again.ts';
import { errorAfterUpdate } from './broken/error-after-update.ts';
import { importFailed } from './broken/import-failed.ts';
import { requestFailedAfterUpdate } from './broken/request-failed-after-update.ts';
import { rerunUnsafe } from './broken/rerun-unsafe.ts';
import { secondRoot } from './broken/second-root.ts';
import { storeCreatedAgain } from './broken/store-created-again.ts';
import { twoAddresses } from './broken/two-addresses.ts';
import { updateFailed } from './broken/update-failed.ts';
import type { Diagnosis } from './diagnosis.ts';
import { compileError } from './ignored/compile-error.ts';
import { letterCase } from './ignored/letter-case.ts';
import { noDevClient } from './ignored/no-dev-client.ts';
import { notWatched } from './ignored/not-watched.ts';
import { sharedUpdateGlobal } from './ignored/shared-update-global.ts';
import { socketRefused } from './ignored/socket-refused.ts';
import { updateIgnored } from './ignored/update-ignored.ts';
import { updateNotFound } from './ignored/update-not-found.ts';
import { watcherMissedSave } from './ignored/watcher-missed-save.ts';
import { dependencyBundledLate } from './reloads/dependency-bundled-late.ts';
import { fastRefreshRefused } from './reloads/fast-refresh-refused.ts';
import { notAccepted } from './reloads/not-accepted.ts';
import { reloadFromScript } from './reloads/reload-from-script.ts';
import { reloadFromServer } from './reloads/reload-from-server.ts';
import { reloadInCycle } from './reloads/reload-in-cycle.ts';
import { socketDropped } from './reloads/socket-dropped.ts';
import { loadEventMissed } from './stale/load-event-missed.ts';
import { staleComponent } from './stale/stale-component.ts';
import { staleElement } from './stale/stale-element.ts';
import { staleExports } from './stale/stale-exports.ts';
import { staleFile } from './stale/stale-file.ts';
import { staleStore } from './stale/stale-store.ts';
import { stateKept } from './stale/state-kept.ts';
import { stateLost } from './stale/state-lost.ts';

/** Within one severity, problems are listed in this order. */
export const DIAGNOSES: Diagnosis[] = [
  notWatched,
  letterCase,
  watcherMissedSave,
  socketRefused,
  noDevClient,
  sharedUpdateGlobal,
  updateIgnored,
  updateNotFound,
  compileError,
  dependencyBundledLate,
  reloadFromServer,
  socketDropped,
  reloadFromScript,
  notAccepted,
  fastRefreshRefused,
  reloadInCycle,
  rerunUnsafe,
  updateFailed,
  contextCreatedAgain,
  storeCreatedAgain,
  secondRoot,
  twoAddresses,
  errorAfterUpdate,
  requestFailedAfterUpdate,
  importFailed,
  staleExports,
  staleStore,
  staleElement,
  staleComponent,
  staleFile,
  loadEventMissed,
  stateLost,
  stateKept,
];
