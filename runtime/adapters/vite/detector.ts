import { parseStack } from 'error-stack-parser-es/lite';
import type { Attach, Detector } from '../../agent/adapter.ts';
import { codeLoads, flushResourceLog } from '../../agent/page/resource-log.ts';
import { captureStack } from '../../agent/stacks/capture-stack.ts';
import { HOT_FEATURES } from '../../model/records/runtime-info.ts';
import { describeBundler, obstacleIn, whenLoaded } from '../bundlers/attach.ts';
import { onViteSocket } from '../bundlers/vite-socket.ts';
import { hashOf } from '../shared/measures.ts';
import { closed, unavailable } from '../shared/unavailable.ts';
import { ARRIVED_LATE, HMR_IS_OFF } from '../shared/wording.ts';
import { ViteAdapter } from './adapter.ts';
import { PageSource } from './from-page/page-source.ts';
import { canRenew } from './from-page/renewals.ts';
import { SocketHook } from './from-page/socket-hook.ts';
import { PluginHook } from './from-plugin/plugin-hook.ts';
import { PluginSource } from './from-plugin/plugin-source.ts';
import type { ViteHandle } from './protocol.ts';

const CLIENT = /\/@vite\/client(\?.*)?$/;
const VITE = { kind: 'vite', label: 'Vite' } as const;

const NO_RERUN = 'Without the plugin hotscope/vite, a re-run needs Chrome 133 or later.';
const NO_SOCKET =
  "This page has loaded Vite's client, and Hotscope has not seen that open its socket. This release of Vite is not understood, or the client has not run.";

export function createViteDetector(): Detector {
  /** By the address of their client: a page can load modules from several dev servers. */
  const hooks = new Map<string, SocketHook>();
  let cameLate = false;
  return {
    name: 'vite',

    onAnnounced(announced, attach) {
      const handle = announced as ViteHandle;
      const info = describeBundler(handle);
      const obstacle = obstacleIn(handle) ?? handle.unsupportedBecause;
      if (obstacle !== undefined) return attach(closed(info, obstacle));
      if (!handle.hot) Object.assign(info.unavailable, unavailable(HOT_FEATURES, HMR_IS_OFF));
      const [root, server] = [new URL(handle.base, handle.clientUrl), handle.server ?? null];
      attach(info, (host) => {
        const hook = new PluginHook(handle.client);
        return new ViteAdapter(
          {
            hook,
            root,
            server,
            rootOnDisk: handle.root,
            createSource: (...parts) => new PluginSource(...parts),
          },
          host,
        );
      });
    },

    watch(attach) {
      cameLate = customElements.get('vite-error-overlay') !== undefined;
      onViteSocket((socket) => {
        const opener = parseStack(captureStack()).find(({ file = '' }) => CLIENT.test(file));
        // The plugin has the client open its socket through a proxy, and announces it a moment later.
        if (!opener?.file || opener.function === 'Object.construct') return;
        const known = hooks.get(opener.file);
        if (known) known.addSocket(socket);
        else attachBySocket(attach, socket, opener.file, hooks);
      });
    },

    probe(attach) {
      whenLoaded(() => {
        flushResourceLog();
        if (
          ([...codeLoads.keys()].some((file) => CLIENT.test(file)) &&
            customElements.get('vite-error-overlay')) ||
          document.querySelector('script[src$="/@vite/client"]')
        )
          attach(closed(describeBundler(VITE), cameLate ? ARRIVED_LATE : NO_SOCKET));
      });
    },
  };
}

function attachBySocket(
  attach: Attach,
  socket: WebSocket,
  clientUrl: string,
  hooks: Map<string, SocketHook>,
): void {
  const root = new URL(clientUrl.replace(CLIENT, '/'));
  const info = { ...describeBundler(VITE), missesFirstSubscriptions: true };
  if (hooks.size > 0)
    Object.assign(info, { id: `vite-${root.port || root.hostname}`, label: `Vite at ${root.host}` });
  if (!canRenew()) info.unavailable.rerun = NO_RERUN;
  // The token is new with each start of the server. It is a secret, and recordings are shared.
  const token = new URL(socket.url).searchParams.get('token');
  attach(info, (host) => {
    const hook = new SocketHook(socket, clientUrl);
    hooks.set(clientUrl, hook);
    return new ViteAdapter(
      { hook, root, server: token && hashOf(token), createSource: (parts) => new PageSource(parts) },
      host,
    );
  });
}
