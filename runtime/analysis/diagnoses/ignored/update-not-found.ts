import { updatesAfter } from '../../facts.ts';
import type { Diagnosis } from '../diagnosis.ts';

/** webpack asks for each update below its public path. Where that leads elsewhere, its client blames a restart. */
export const updateNotFound: Diagnosis = {
  code: 'update-not-found',
  outlivesReload: true,
  inUpdate(update, runtime) {
    const { cause, reason, outcome } = update;
    if (cause?.kind !== 'update-not-found') return [];
    return [
      {
        severity: outcome === 'reload' ? 'warning' : 'error',
        module: null,
        message: reason,
        evidence: [`The runtime's public path is “${cause.publicPath}”.`, `${cause.url} ${cause.answer}.`],
        fix: 'Set output.publicPath to the address under which the dev server serves the build, and let any proxy pass on *.hot-update.* below it. A server on another origin must also send Access-Control-Allow-Origin.',
        holds: !updatesAfter(runtime, update).some((later) => later.outcome === 'hot'),
      },
    ];
  },
};
