import { list } from '../../../../common/format.ts';
import { observedIn } from '../../facts.ts';
import type { Diagnosis } from '../diagnosis.ts';

/** New code that names a file wrongly is applied without a word, and only the Network panel shows it. */
export const requestFailedAfterUpdate: Diagnosis = {
  code: 'request-failed-after-update',
  inUpdate: (update) =>
    update.outcome === 'failed'
      ? []
      : observedIn(update, 'failed-request').map(({ url, status, isCode }) => ({
          severity: isCode ? 'error' : 'warning',
          module: update.changed[0] ?? null,
          subject: url,
          message: `After the update of ${list(update.changed)}, the request for ${url} got ${status}.`,
          evidence: ['That address had not failed in this page before.'],
          fix: null,
        })),
};
