import { noDevClient } from './ignored/no-dev-client.ts';
import { notWatched } from './ignored/not-watched.ts';
import { letterCase } from './ignored/letter-case.ts';
import { watcherMissedSave } from './ignored/watcher-missed-save.ts';
import { socketRefused } from './ignored/socket-refused.ts';
import { sharedUpdateGlobal } from './ignored/shared-update-global.ts';
import { updateIgnored } from './ignored/update-ignored.ts';
import { updateNotFound } from './ignored/update-not-found.ts';
import { compileError } from './ignored/compile-error.ts';
import { dependencyBundledLate } from './reloads/dependency-bundled-late.ts';
import { reloadFromServer } from './reloads/reload-from-server.ts';
import { socketDropped } from './reloads/socket-dropped.ts';
import { reloadFromScript } from './reloads/reload-from-script.ts';
import { notAccepted } from './reloads/not-accepted.ts';
import { fastRefreshRefused } from './reloads/fast-refresh-refused.ts';
import { rerunUnsafe } from './broken/rerun-unsafe.ts';
import { updateFailed } from './broken/update-failed.ts';
import { contextCreatedAgain } from './broken/context-created-again.ts';
import { storeCreatedAgain } from './broken/store-created-again.ts';
import { secondRoot } from './broken/second-root.ts';
import { twoAddresses } from './broken/two-addresses.ts';
import { errorAfterUpdate } from './broken/error-after-update.ts';
import { requestFailedAfterUpdate } from './broken/request-failed-after-update.ts';
import { importFailed } from './broken/import-failed.ts';
import { staleExports } from './stale/stale-exports.ts';
import { staleStore } from './stale/stale-store.ts';
import { staleElement } from './stale/stale-element.ts';
import { staleComponent } from './stale/stale-component.ts';
import { stateLost } from './stale/state-lost.ts';
import type { Diagnosis } from './diagnosis.ts';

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
  stateLost,
];
