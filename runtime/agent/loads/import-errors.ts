import { LIMITS } from '../../model/limits.ts';
import { describeThrown } from '../page/describe-thrown.ts';
import { guard } from '../page/guard.ts';
import { natives } from '../page/natives.ts';
import { noteFailedLoad } from '../page/resource-log.ts';

const FAILED_FETCH = /Failed to fetch dynamically imported module: (\S+)/;
/** Imports that fail with no request failing, so that the browser's record shows nothing. */
const WITHOUT_REQUEST =
  /Failed to resolve module specifier|Unknown variable dynamic import|does not provide an export named/;
/** As a rejection, this is webpack's answer to a computed `import()` of a file that is not there. */
const NOT_IN_CONTEXT = /Cannot find module/;

const listeners = new Set<() => void>();

/** When each message was last seen, in milliseconds since the epoch. */
export const importErrors = new Map<string, number>();

/** From the page's start. It only listens. */
export function startImportErrorLog(): void {
  const onError = (event: Event): void => {
    const { target } = event;
    if (target instanceof HTMLScriptElement) noteFailedLoad(target.src);
    else if (target instanceof HTMLLinkElement) noteFailedLoad(target.href);
    else if (event instanceof ErrorEvent) noteImportError(describeThrown(event.error).message);
  };
  const onRejection = (event: Event): void =>
    noteImportError(describeThrown((event as PromiseRejectionEvent).reason).message, true);
  natives.addEventListener.call(window, 'error', (event) => guard(() => onError(event)), true);
  natives.addEventListener.call(window, 'unhandledrejection', (event) => guard(() => onRejection(event)));
}

export function onImportError(listener: () => void): void {
  listeners.add(listener);
}

/** Takes any error's message, and keeps those of imports. */
export function noteImportError(message: string, isRejection = false): void {
  const url = FAILED_FETCH.exec(message)?.[1];
  if (url !== undefined) return noteFailedLoad(url);
  const isOfImport = WITHOUT_REQUEST.test(message) || (isRejection && NOT_IN_CONTEXT.test(message));
  if (!isOfImport || (importErrors.size >= LIMITS.pageFacts && !importErrors.has(message))) return;
  importErrors.set(message, natives.epochNow());
  for (const listener of listeners) listener();
}
