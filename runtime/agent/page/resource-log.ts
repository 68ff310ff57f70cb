import { lru } from 'tiny-lru';
import { guard } from './guard.ts';
import { natives } from './natives.ts';

export type Resource = PerformanceResourceTiming & { contentType?: string };

const CODE_FILE = /\.([cm]?js|css)$/;
const KEPT_OWN_REQUESTS = 200;
/** A page that loads more is a dev server's, whose runtime lists them itself. */
const MOST_CODE_FILES = 5000;

const listeners = new Set<(resource: Resource) => void>();
const ownRequests = lru<true>(KEPT_OWN_REQUESTS);
/** When the browser said that code had failed, for where its record hides the status. */
const reportedFailures = new Map<string, number>();
const fetchedFiles = new Set<string>();
/** The browser shows the status of another origin's answer only where CORS has allowed it. */
const readableOrigins = new Set<string>();
let observer: PerformanceObserver | undefined;

/** The latest load of each script and stylesheet, by its address without the query. */
export const codeLoads = new Map<string, Resource>();

/** From the page's start, because the browser's own list ends at 250 entries. It patches nothing. */
export function startResourceLog(): void {
  observer = new PerformanceObserver((list) => guard(() => take(list.getEntries())));
  observer.observe({ type: 'resource', buffered: true });
}

/** Delivers what the browser has recorded and not yet told. */
export function flushResourceLog(): void {
  take(observer?.takeRecords() ?? []);
}

/** Whether the page has fetched this address, with any query. */
export function hasFetched(url: string): boolean {
  flushResourceLog();
  return fetchedFiles.has(url) || codeLoads.has(url);
}

/** Returns the call that stops it. */
export function onResource(listener: (resource: Resource) => void): () => void {
  listeners.add(listener);
  return () => listeners.delete(listener);
}

/** Keeps a request of Hotscope's own out of the log. */
export function noteOwnRequest(url: string): void {
  ownRequests.set(url, true);
}

export function isOwnRequest(url: string): boolean {
  return ownRequests.has(url);
}

/** Whether CORS is known to let the page read code from this address's server. It may allow only fonts, or an API. */
export function isReadable(url: string): boolean {
  flushResourceLog();
  return [location.origin, ...readableOrigins].includes(new URL(url).origin);
}

export function isCode({ initiatorType, name }: Resource): boolean {
  return (
    initiatorType === 'script' ||
    (/^(link|other|css)$/.test(initiatorType) && CODE_FILE.test(withoutQuery(name)))
  );
}

/** The browser hides the status of another origin's answer, so there a zero alone says nothing. */
export function hasFailed(resource: Resource): boolean {
  const { responseStatus, name } = resource;
  if (responseStatus >= 400) return true;
  if (!isCode(resource)) return false;
  return (
    isHtml(resource) ||
    (responseStatus === 0 &&
      (name.startsWith(`${location.origin}/`) || resource.startTime <= (reportedFailures.get(name) ?? -1)))
  );
}

export function isHtml({ contentType }: Resource): boolean {
  return contentType === 'text/html';
}

/** Whether it was asked for after the page's own scripts had run. */
export function isLazy({ startTime }: Resource): boolean {
  const [navigation] = performance.getEntriesByType('navigation') as PerformanceNavigationTiming[];
  const parsedAt = navigation?.domContentLoadedEventStart ?? 0;
  return parsedAt > 0 && startTime >= parsedAt;
}

/** A query often holds a token, and addresses end up in exported recordings. */
export function withoutQuery(url: string): string {
  return url.replace(/[?#].*/s, '');
}

/** The browser has said that this script or stylesheet failed. */
export function noteFailedLoad(url: string): void {
  if (reportedFailures.size >= MOST_CODE_FILES) return;
  reportedFailures.set(url, natives.now());
  const load = codeLoads.get(withoutQuery(url));
  if (load) take([load]);
}

function take(entries: PerformanceEntryList): void {
  for (const resource of entries as Resource[]) {
    if (resource.initiatorType === 'fetch' && ownRequests.has(resource.name)) continue;
    if (isCode(resource)) {
      const file = withoutQuery(resource.name);
      if (resource.responseStatus > 0) readableOrigins.add(file.split('/', 3).join('/'));
      if (codeLoads.size < MOST_CODE_FILES || codeLoads.has(file) || hasFailed(resource))
        codeLoads.set(file, resource);
    }
    if (!isCode(resource) && fetchedFiles.size < MOST_CODE_FILES)
      fetchedFiles.add(withoutQuery(resource.name));
    for (const listener of listeners) listener(resource);
  }
}
