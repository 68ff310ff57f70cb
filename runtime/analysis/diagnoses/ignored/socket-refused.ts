import type { RuntimeInfo } from '../../../model/records/runtime-info.ts';
import { factsOf } from '../../facts.ts';
import type { Diagnosis } from '../diagnosis.ts';

const SETTINGS: Partial<Record<RuntimeInfo['kind'], string>> = {
  vite: 'server.hmr.host and server.hmr.clientPort',
  webpack: 'devServer.client.webSocketURL',
  rspack: 'devServer.client.webSocketURL',
};

/** A proxy or a container can pass HTTP on and not the socket. The app then loads, and never hears of a save. */
export const socketRefused: Diagnosis = {
  code: 'socket-refused',
  inPage: (runtime) =>
    factsOf(runtime, 'socket-refused').map(({ url, codeFrom, pending }) => {
      const setting = SETTINGS[runtime.info.kind];
      const fate = pending ? 'has not been answered' : 'was refused';
      return {
        severity: 'error',
        module: null,
        message: `The socket to ${url} ${fate} while HTTP works, so no save reaches this page.`,
        evidence: [`The page loaded its code over HTTP from ${codeFrom}.`, `No socket to ${url} has opened.`],
        fix: `Let what stands in front of the dev server pass WebSocket upgrades on${setting ? `, or point ${setting} at an address that reaches it` : ''}.`,
      };
    }),
};
