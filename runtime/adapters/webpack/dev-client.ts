import { currentScope } from '../../agent/effects/ownership.ts';
import type { AdapterHost } from '../../agent/host.ts';
import { afterConstruct } from '../../agent/page/intercept.ts';
import { listen } from '../../agent/page/natives.ts';
import type { PageFactOf } from '../../model/records/page-fact.ts';
import { DevConnection } from '../shared/dev-connection.ts';

const CLIENT = /\/node_modules\/(@rspack\/dev-server|webpack-(dev-server|dev-middleware|hot-middleware))\//;

/** Follows the connection of whichever dev client the build has. Each opens its first one while its module runs. */
export function watchDevClient(host: AdapterHost, isOwnModule: (id: string) => boolean): void {
  const connection = new DevConnection(host.status);
  let address: string | undefined;
  const look = (socket: WebSocket | EventSource): void => {
    const module = currentScope()?.owner.module ?? '';
    if (address === undefined && CLIENT.test(module) && isOwnModule(module)) address = socket.url;
    if (socket.url !== address) return;
    connection.watch(socket);
    listen(socket, 'open', () => host.status.serverConnected(true));
    listen(socket, socket instanceof WebSocket ? 'close' : 'error', () => host.status.serverConnected(false));
  };
  for (const name of ['WebSocket', 'EventSource']) afterConstruct(name, look);
}

/** By the name of a client's module, whose query holds its settings. */
export function clientThatNeverReloads(
  name: string,
): PageFactOf<'client-never-reloads'>['client'] | undefined {
  if (/\/hot\/only-dev-server\.js$/.test(name)) return 'hot-only';
  const isHotMiddleware = /\/webpack-hot-middleware\/client\.js(\?|$)/.test(name);
  return isHotMiddleware && !/[?&]reload=(?!false)[^&]/.test(name) ? 'hot-middleware' : undefined;
}
