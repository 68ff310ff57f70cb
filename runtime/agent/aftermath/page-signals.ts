import { LIMITS } from '../../model/limits.ts';
import type { Observation, ObservationOf } from '../../model/records/observation.ts';
import { runInScope } from '../effects/ownership.ts';
import { claimedByUpdates } from '../loads/failed-loads.ts';
import { natives } from '../page/natives.ts';
import {
  flushResourceLog,
  hasFailed,
  isCode,
  onResource,
  type Resource,
  withoutQuery,
} from '../page/resource-log.ts';
import { bestLocation } from '../stacks/frames.ts';
import type { Locator } from '../stacks/locator.ts';
import { hasContent } from './page-content.ts';
import { onNewError, type PageError } from './page-errors.ts';

/** Addresses that failed with no update under way, and so would have failed anyway. */
const usualFailures = new Set<string>();
let watching = 0;

export function watchUsualFailures(): void {
  onResource((resource) => {
    if (watching === 0 && hasFailed(resource) && usualFailures.size < LIMITS.requests)
      usualFailures.add(withoutQuery(resource.name));
  });
}

/** What the page as a whole does from the start of one update: errors, failed requests, and a change of its document. */
export class PageSignals {
  /** When the document first changed, in milliseconds since the epoch. */
  renderedAt?: number;
  private readonly startedAt = natives.now();
  private appliedAt = Infinity;
  private readonly hadContent = hasContent();
  private isBlank = false;
  private readonly errors = new Map<string, ObservationOf<'error'>>();
  private readonly requests = new Map<string, Observation>();
  private locating: Promise<unknown> = Promise.resolve();
  private readonly mutations = new MutationObserver(() => this.noteRendered());
  private readonly stops: (() => void)[];

  constructor(
    private readonly locator: Locator,
    private readonly onNews: () => void,
  ) {
    flushResourceLog();
    watching++;
    this.stops = [
      onNewError((error) => this.noteError(error)),
      onResource((resource) => this.noteResource(resource)),
    ];
    const everything = { subtree: true, childList: true, characterData: true, attributes: true };
    runInScope(undefined, () => this.mutations.observe(document, everything));
  }

  get observed(): Observation[] {
    return [
      ...this.errors.values(),
      ...this.requests.values(),
      ...(this.isBlank ? [{ kind: 'blank' } as const] : []),
    ];
  }

  get hasErrors(): boolean {
    return this.errors.size > 0;
  }

  applied(): void {
    this.appliedAt = natives.now();
    if (this.mutations.takeRecords().length > 0) this.noteRendered();
  }

  /** Resolves when its errors have their places. */
  async review(): Promise<void> {
    flushResourceLog();
    this.isBlank = this.hadContent && !hasContent();
    await this.locating;
  }

  stop(): void {
    flushResourceLog();
    this.mutations.disconnect();
    if (this.stops.length > 0) watching--;
    for (const stop of this.stops.splice(0)) stop();
  }

  private noteRendered(): void {
    this.renderedAt ??= natives.epochNow();
    this.mutations.disconnect();
  }

  private noteError({ how, message, stack }: PageError): void {
    const known = this.errors.get(message);
    // A library may log an error and then throw it on.
    if (known ? known.how !== 'logged' || how === 'logged' : this.errors.size >= LIMITS.observationsPerUpdate)
      return;
    const error = {
      kind: 'error',
      how,
      message,
      location: null,
      delay: natives.now() - this.startedAt,
    } as const;
    this.errors.set(message, error);
    const located = this.locator.frames(stack).then((frames) => {
      if (this.errors.get(message) === error)
        this.errors.set(message, { ...error, location: bestLocation(frames) });
    });
    this.locating = Promise.allSettled([this.locating, located]);
    this.onNews();
  }

  private noteResource(resource: Resource): void {
    const url = withoutQuery(resource.name);
    if (resource.startTime < this.startedAt || !hasFailed(resource) || usualFailures.has(url)) return;
    // Code that fails after the update is a failed import like any other.
    if (isCode(resource) && resource.startTime > this.appliedAt) return;
    claimedByUpdates.add(resource);
    if (this.requests.size < LIMITS.observationsPerUpdate && !url.includes('.hot-update.'))
      this.requests.set(url, {
        kind: 'failed-request',
        url,
        status: resource.responseStatus,
        isCode: isCode(resource),
      });
    this.onNews();
  }
}
