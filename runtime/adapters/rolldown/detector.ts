import { parseStack } from 'error-stack-parser-es/lite';
import type { Attach, Detector } from '../../agent/adapter.ts';
import { trapAssignment } from '../../agent/page/traps.ts';
import { captureStack } from '../../agent/stacks/capture-stack.ts';
import type { RuntimeInfo } from '../../model/records/runtime-info.ts';
import { describeBundler, whenLoaded } from '../bundlers/attach.ts';
import { onViteSocket } from '../bundlers/vite-socket.ts';
import { closed } from '../shared/unavailable.ts';
import { ARRIVED_LATE } from '../shared/wording.ts';
import { RolldownAdapter } from './adapter.ts';
import { clientOf, type DevRuntime, RUNTIME_GLOBAL } from './internals.ts';
import { isWaitingPage } from './server-reloads.ts';

const CLIENT = /\/bundledDevClient\.mjs(\?.*)?$/;

const notUnderstood = (what: string): string =>
  `This page runs on Rolldown's dev runtime, as in Vite's bundled dev mode, in a release that is not understood: ${what}. Hotscope reads that of Vite 8.4.`;

function describeMode(): RuntimeInfo {
  return {
    ...describeBundler({ kind: 'vite', label: 'Vite, bundled' }),
    rule: 'rolldown',
    // In the bundle, a module reads its imports from plain variables.
    missesFirstSubscriptions: true,
    ...(isWaitingPage() && { starting: true }),
  };
}

/** Finds Vite's bundled dev mode, whose client opens its socket and then makes the runtime. Until then it has no trap. */
export function createRolldownDetector(): Detector {
  let cameLate = false;
  let adapter: RolldownAdapter | undefined;
  return {
    name: 'rolldown',

    watch(attach) {
      cameLate = RUNTIME_GLOBAL in window;
      onViteSocket((socket) => {
        const clientUrl = parseStack(captureStack()).find(({ file = '' }) => CLIENT.test(file))?.file;
        if (!clientUrl && !isWaitingPage()) return;
        if (adapter) return adapter.connection.watch(socket);
        whenRuntimeIsReady((runtime) => {
          adapter = attachTo(attach, runtime, socket, new URL('.', clientUrl ?? location.href));
        });
      });
    },

    probe(attach) {
      whenLoaded(() => {
        if (!Reflect.get(window, RUNTIME_GLOBAL)) return;
        attach(
          closed(describeMode(), cameLate ? ARRIVED_LATE : notUnderstood('its client starts in another way')),
        );
      });
    },
  };
}

/** The client's last step is to give the runtime its hooks. */
function whenRuntimeIsReady(onReady: (runtime: DevRuntime) => void): void {
  trapAssignment<DevRuntime>(window, RUNTIME_GLOBAL, (runtime) => {
    Reflect.deleteProperty(runtime, 'hooks');
    trapAssignment(runtime, 'hooks', () => onReady(runtime));
  });
}

function attachTo(
  attach: Attach,
  runtime: DevRuntime,
  socket: WebSocket,
  root: URL,
): RolldownAdapter | undefined {
  const client = clientOf(runtime);
  let adapter;
  if (typeof client === 'string') attach(closed(describeMode(), notUnderstood(`it has no “${client}”`)));
  else
    attach(
      describeMode(),
      (host) => (adapter = new RolldownAdapter({ runtime, client, root, host }, socket)),
    );
  return adapter;
}
