import { setTimeout as delay } from 'node:timers/promises';
import { list } from '../../common/format.ts';
import { UserError } from '../../common/node/user-error.ts';
import type { RuntimeState } from '../../runtime/model/state.ts';
import type { PendingRequests } from './pending-requests.ts';

/** An app has settled once nothing has happened for this long. */
const QUIET_MS = 500;
const POLL_MS = 250;
/** How long a page that fetches nothing may take to start a runtime. */
const START_PATIENCE_MS = 5000;
const AWAIT_PATIENCE_MS = 30_000;
const LOAD_PATIENCE_MS = 120_000;

/** Resolves to the page's runtimes once no module is on its way and none has newly run. */
export async function untilSettled<Found extends { state: RuntimeState }>(
  url: string,
  requests: PendingRequests,
  look: () => Promise<Found[]>,
): Promise<Found[]> {
  const began = Date.now();
  let [lastProgress, progressAt, busyAt] = ['', began, began];
  for (; ; await delay(POLL_MS)) {
    // A look takes a while in a large app, and says nothing of what happened during it.
    const now = Date.now();
    const found = await look();
    const states = found.map(({ state }) => state);
    const runs = states
      .flatMap(({ modules }) => [...modules.values()])
      .reduce((sum, { runs }) => sum + runs, 0);
    const progress = `${runs} ${requests.scriptEvents}`;
    if (progress !== lastProgress) [lastProgress, progressAt] = [progress, Date.now()];

    const awaited = [...new Set([...requests.scripts, ...states.flatMap(loadingModulesOf)])];
    const isStarting = states.some(({ info }) => info.starting);
    const isBusy = awaited.length > 0 || isStarting || requests.awaitsData(progressAt);
    busyAt = isBusy ? Date.now() : Math.max(busyAt, progressAt);
    if (now - busyAt >= (runs > 0 ? QUIET_MS : START_PATIENCE_MS)) return found;

    if (isStarting && awaited.length === 0 && now - progressAt > AWAIT_PATIENCE_MS) {
      throw new UserError(
        `Cannot audit ${url}: a top-level await has kept it from starting for ${AWAIT_PATIENCE_MS / 1000} seconds.`,
      );
    }
    if (now - began > LOAD_PATIENCE_MS) {
      const why =
        awaited.length > 0 ? `It is waiting for ${list(awaited)}.` : 'It keeps loading or running modules.';
      throw new UserError(
        `Cannot audit ${url}: it has not settled in ${LOAD_PATIENCE_MS / 1000} seconds. ${why}`,
      );
    }
  }
}

/** Meteor and our own runtime fetch their modules as data. */
function loadingModulesOf({ dynamic }: RuntimeState): string[] {
  return [...dynamic.values()].filter(({ state }) => state === 'loading').map(({ id }) => id);
}
