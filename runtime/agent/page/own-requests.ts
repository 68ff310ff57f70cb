import { guard } from './guard.ts';
import { listen, natives, pause } from './natives.ts';
import { isOwnRequest, noteOwnRequest } from './resource-log.ts';

// The browser logs a refused request as an error of the app's, so all of Hotscope's own go through here.

/** The browser tells of a violation a task after the request was made. */
const VIOLATION_EVENT_MS = 50;
/** By this, Mock Service Worker lets a request pass without a warning. It takes the word out again. */
const PAST_MOCKS = 'msw/passthrough';

/** By origin: settles when the first request has shown whether the page's policy allows any. */
const trials = new Map<string, Promise<unknown>>();
const forbidden = new Set<string>();
const listeners = new Set<() => void>();

/** A request whose failure is never the app's. */
export async function ownFetch(address: string, options: RequestInit = {}): Promise<Response> {
  const { href, origin } = new URL(address, document.baseURI);
  if (trials.has(origin)) await trials.get(origin);
  if (forbidden.has(origin)) throw new Error(`The page's Content Security Policy forbids ${origin}.`);
  if (trials.size === 0) listen(document, 'securitypolicyviolation', noteViolation);
  noteOwnRequest(href);
  const response = natives.fetch(href, { ...options, headers: pastMocks(options.headers) });
  if (!trials.has(origin)) trials.set(origin, trialBy(response));
  return response;
}

/** Whether the page's Content Security Policy refuses or reports our requests to this address. */
export function isForbidden(address: string): boolean {
  return forbidden.has(new URL(address, document.baseURI).origin);
}

export function onForbidden(listener: () => void): void {
  listeners.add(listener);
}

function trialBy(response: Promise<Response>): Promise<unknown> {
  const patience = pause(VIOLATION_EVENT_MS);
  return Promise.race([response.catch(() => patience), patience]);
}

/** A policy that only reports counts too, since the browser logs an error for each request. */
function noteViolation(event: Event): void {
  const { blockedURI, effectiveDirective } = event as SecurityPolicyViolationEvent;
  if (effectiveDirective !== 'connect-src' || !isOwnRequest(blockedURI)) return;
  forbidden.add(new URL(blockedURI).origin);
  for (const listener of listeners) guard(listener);
}

function pastMocks(given: HeadersInit | undefined): HeadersInit | undefined {
  // A sandboxed frame throws when it is asked.
  if (!isSecureContext || origin === 'null' || !navigator.serviceWorker?.controller) return given;
  const headers = new Headers(given);
  headers.set('accept', `${headers.get('accept') ?? '*/*'}, ${PAST_MOCKS}`);
  return headers;
}
