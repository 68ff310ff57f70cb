import { LIMITS } from '../../model/limits.ts';
import type { PageFact } from '../../model/records/page-fact.ts';
import type { RuntimeState } from '../../model/state.ts';
import type { StatusHost } from '../host.ts';
import { guardAsync } from '../page/guard.ts';
import {
  codeLoads,
  flushResourceLog,
  hasFailed,
  isHtml,
  isLazy,
  onResource,
  type Resource,
  withoutQuery,
} from '../page/resource-log.ts';
import { changedSinceLoad } from './deploy-check.ts';
import { importErrors, onImportError } from './import-errors.ts';

/** Loads that an update has answered for already. */
export const claimedByUpdates = new WeakSet<Resource>();

/** Reports the page's scripts and stylesheets that failed to load, from what the browser has recorded. */
export class FailedLoads {
  /** The failures for which the deploy was last checked. */
  private checked?: { failures: string; done: Promise<void> };

  constructor(
    private readonly state: RuntimeState,
    private readonly status: StatusHost,
    /** Called when there is news. */
    onChange: () => void,
  ) {
    onResource((resource) => (this.checked || hasFailed(resource)) && onChange());
    onImportError(onChange);
  }

  async review(): Promise<void> {
    flushResourceLog();
    const loads = [...codeLoads.values()].filter(isNews).slice(0, LIMITS.pageFacts).map(toFact);
    this.status.report('failed loads', loads);
    this.status.report(
      'import errors',
      [...importErrors].map(([message, time]) => ({ kind: 'import-error', message, time })),
    );
    const rejected = [...this.state.dynamic.values()].filter(({ state }) => state === 'failed');
    if (loads.length + rejected.length === 0) {
      this.checked = undefined;
      return this.status.report('deploy', []);
    }
    const failures = JSON.stringify([loads, rejected.map(({ id }) => id)]);
    if (this.checked?.failures !== failures)
      this.checked = { failures, done: guardAsync(() => this.checkDeploy()) };
    await this.checked.done;
  }

  private async checkDeploy(): Promise<void> {
    if (this.state.info.mode === 'development') return;
    const changed = await changedSinceLoad().catch(() => undefined);
    this.status.report('deploy', changed ? [{ kind: 'deploy-checked', changed }] : []);
  }
}

function isNews(resource: Resource): boolean {
  if (!hasFailed(resource) || claimedByUpdates.has(resource)) return false;
  // A script that the HTML takes from another site, such as a tracker, is not the app's.
  return isLazy(resource) || resource.name.startsWith(`${location.origin}/`);
}

function isBelowRoute({ name }: Resource): boolean {
  const route = new URL('.', location.href).href;
  const loaded = [...codeLoads.values()].filter((load) => !hasFailed(load));
  return (
    route !== `${location.origin}/` &&
    name.startsWith(route) &&
    !loaded.some((load) => load.name.startsWith(route))
  );
}

function toFact(resource: Resource): PageFact {
  return {
    kind: 'failed-load',
    url: withoutQuery(resource.name),
    status: resource.responseStatus,
    isHtml: isHtml(resource),
    lazy: isLazy(resource),
    belowRoute: isBelowRoute(resource),
  };
}
