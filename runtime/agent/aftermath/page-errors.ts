import { lru } from 'tiny-lru';
import type { ObservationOf } from '../../model/records/observation.ts';
import { noteImportError } from '../loads/import-errors.ts';
import { describeThrown } from '../page/describe-thrown.ts';
import { guard } from '../page/guard.ts';
import { afterCall } from '../page/intercept.ts';
import { listen } from '../page/natives.ts';

export interface PageError {
  how: ObservationOf<'error'>['how'];
  message: string;
  stack: string;
}

const KEPT_MESSAGES = 500;

const listeners = new Set<(error: PageError) => void>();
/** For each message, whether it first came with no update under way. The app throws those anyway. */
const isUsual = lru<boolean>(KEPT_MESSAGES);

export function watchPageErrors(): void {
  listen(window, 'error', (event) => {
    // Without a value it is a notice of the browser's, or from another origin's script.
    if (event instanceof ErrorEvent && event.error !== null && event.error !== undefined)
      report('uncaught', event.error);
  });
  listen(window, 'unhandledrejection', (event) =>
    report('rejected', (event as PromiseRejectionEvent).reason),
  );
  // That is all that an error boundary leaves of what it has caught.
  afterCall(console, 'error', (_, args) => {
    const error = args.find((arg) => arg instanceof Error);
    if (error) reportHandledError(error);
  });
}

/** For an error that a library has caught, and only logs. */
export function reportHandledError(error: unknown): void {
  report('logged', error);
}

/** Tells of errors that the page did not have before. Returns the call that stops it. */
export function onNewError(listener: (error: PageError) => void): () => void {
  listeners.add(listener);
  return () => listeners.delete(listener);
}

function report(how: PageError['how'], thrown: unknown): void {
  guard(() => {
    const error = { how, ...describeThrown(thrown) };
    // A router catches a failed import, and logs it.
    if (how === 'logged') noteImportError(error.message);
    // Numbers are often a time or a count, in what is otherwise one error.
    const key = error.message.replace(/\d+/g, '0');
    const usual = isUsual.get(key) ?? listeners.size === 0;
    isUsual.set(key, usual);
    if (!usual) for (const listener of listeners) listener(error);
  });
}
