import type { HTTPRequest, Page } from 'puppeteer-core';

/** A module may be waiting for data, but a request that takes longer than this may as well be a long poll. */
const DATA_PATIENCE_MS = 5000;

/** Knows what a page is still fetching. */
export class PendingRequests {
  private readonly startTimes = new Map<HTTPRequest, number>();
  /** Counts each script that is asked for or arrives. */
  scriptEvents = 0;

  constructor(page: Page) {
    const end = (request: HTTPRequest): void => {
      if (this.startTimes.delete(request) && bringsCode(request)) this.scriptEvents++;
    };
    page.on('request', (request) => {
      // The browser says nothing more of the requests of a document that is gone.
      if (request.isNavigationRequest()) this.forget((other) => other.frame() === request.frame());
      if (bringsCode(request)) this.scriptEvents++;
      if (bringsCode(request) || bringsData(request)) this.startTimes.set(request, Date.now());
    });
    page.on('requestfinished', end).on('requestfailed', end);
    // A worker's script is asked for by the page, and its end is told to the worker.
    page.on('workercreated', (worker) => this.forget((request) => request.url() === worker.url()));
  }

  /** The addresses of the scripts and pages that are on their way. */
  get scripts(): string[] {
    return this.current.filter(bringsCode).map((request) => request.url());
  }

  /** Whether a request for data is on its way, and the last module came recently enough, at `since`, to wait for it. */
  awaitsData(since: number): boolean {
    return Date.now() - since < DATA_PATIENCE_MS && this.current.some(bringsData);
  }

  private get current(): HTTPRequest[] {
    this.forget((request) => request.frame()?.detached === true);
    return [...this.startTimes.keys()];
  }

  private forget(isOver: (request: HTTPRequest) => boolean): void {
    for (const request of this.startTimes.keys()) if (isOver(request)) this.startTimes.delete(request);
  }
}

function bringsCode(request: HTTPRequest): boolean {
  return ['script', 'document'].includes(request.resourceType());
}

function bringsData(request: HTTPRequest): boolean {
  return ['fetch', 'xhr'].includes(request.resourceType());
}
