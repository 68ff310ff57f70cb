import { once } from 'node:events';
import type { Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { UserError } from '../../common/node/user-error.ts';

/** Listens on loopback alone, and resolves to the address to open. Port 0 takes any free port. */
export async function listenOnLoopback(server: Server, port: number): Promise<string> {
  try {
    await once(server.listen(port, '127.0.0.1'), 'listening');
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (code !== 'EADDRINUSE' && code !== 'EACCES') throw error;
    const cause = code === 'EADDRINUSE' ? 'is in use' : 'needs more rights';
    throw new UserError(`Port ${port} ${cause}. Choose another with --port.`, { cause: error });
  }
  return `http://localhost:${(server.address() as AddressInfo).port}/`;
}
