import type { Diagnosis } from '../diagnosis.ts';

/** Vite's client takes any closed socket for a restart, so a proxy's idle timeout reloads the page again and again. */
export const socketDropped: Diagnosis = {
  code: 'socket-dropped',
  outlivesReload: true,
  inUpdate: ({ cause, reason }) =>
    cause?.kind === 'socket-lost' && cause.restarted === false
      ? [
          {
            severity: 'warning',
            module: null,
            message: reason,
            evidence: ['The same run of the dev server served the page before the reload and after it.'],
            fix: 'If a proxy stands in front of the dev server, raise its idle timeout for WebSockets, or set server.hmr.timeout below it. Sleep and a change of network close the socket too.',
          },
        ]
      : [],
};
