import { once } from 'node:events';
import type { Server } from 'node:http';
import { type AddressInfo, createServer } from 'node:net';
import { UserError } from '../../common/node/user-error.ts';

/** Listens on loopback alone, and resolves to the address to open. Port 0 takes any free port. */
export async function listenOnLoopback(server: Server, port: number): Promise<string> {
  try {
    await once(server.listen(port, '127.0.0.1'), 'listening');
    const taken = (server.address() as AddressInfo).port;
    await listenOnIpv6Too(server, taken);
    return `http://localhost:${taken}/`;
  } catch (error) {
    if (server.listening) await once(server.close(), 'close');
    const { code } = error as NodeJS.ErrnoException;
    if (code === 'EADDRINUSE' && port === 0) return listenOnLoopback(server, port);
    if (code !== 'EADDRINUSE' && code !== 'EACCES') throw error;
    const cause = code === 'EADDRINUSE' ? 'is in use' : 'needs more rights';
    throw new UserError(`Port ${port} ${cause}. Choose another with --port.`, { cause: error });
  }
}

/** Browsers try [::1] first for `localhost`, so a server there would be shown in our place. */
async function listenOnIpv6Too(server: Server, port: number): Promise<void> {
  const twin = createServer({ noDelay: true, allowHalfOpen: true }, (socket) =>
    server.emit('connection', socket),
  );
  try {
    await once(twin.listen(port, '::1').unref(), 'listening');
    server.once('close', () => twin.close());
  } catch (error) {
    // Any other fault means that this computer has no IPv6.
    if ((error as NodeJS.ErrnoException).code === 'EADDRINUSE') throw error;
  }
}
