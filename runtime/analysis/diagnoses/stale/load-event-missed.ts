import { observedIn } from '../../facts.ts';
import { type Diagnosis, withCode } from '../diagnosis.ts';

/** A page loads once. A module that starts its work in a listener for that runs again, and starts nothing. */
export const loadEventMissed: Diagnosis = {
  code: 'load-event-missed',
  inUpdate: (update) =>
    observedIn(update, 'load-missed').map(({ module, event }) => ({
      // The listener may be for something that is meant to happen once.
      severity: 'warning',
      module,
      message: `${module} ran again and waits for ${event}, which is over, so the browser does not call its new listener.`,
      evidence: [
        `It added a listener for ${event} after the page had loaded.`,
        'Its code does not read document.readyState.',
      ],
      fix: startAtOnce(module),
    })),
};

export function startAtOnce(module: string): string {
  return withCode(
    `Unless ${module} already starts again in another way, name the listener start, and call it at once in a page that has loaded. Before addEventListener():`,
    "if (document.readyState === 'complete') start();",
  );
}
