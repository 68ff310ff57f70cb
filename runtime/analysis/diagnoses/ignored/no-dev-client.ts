import { factsOf } from '../../facts.ts';
import type { Diagnosis } from '../diagnosis.ts';

/** webpack's hot runtime only applies updates. It takes a client in the bundle to hear of them. */
export const noDevClient: Diagnosis = {
  code: 'no-dev-client',
  inPage: (runtime) =>
    factsOf(runtime, 'no-connection').map(() => ({
      severity: 'warning',
      module: null,
      message: 'This page has opened no connection to a dev server, so nothing tells it of a save.',
      evidence: [
        'The bundle has a hot runtime.',
        'No dev client has run in it, and the page has opened no WebSocket and no EventSource.',
      ],
      fix: "Have the dev server add its client: take out devServer.client: false or webSocketServer: false, and check that target is 'web'. With a server of your own, add the client of its middleware to the entry.",
    })),
};
