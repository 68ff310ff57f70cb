import { once } from 'node:events';
import { createServer, request } from 'node:http';
import { text } from 'node:stream/consumers';
import { listenOnLoopback } from '../../bundler/http/listen.ts';

/** Sends the path and the headers exactly as given, which fetch does not. */
export async function rawRequest(url, path, { body, ...options } = {}) {
  const sent = request({ host: '127.0.0.1', port: new URL(url).port, path, agent: false, ...options }).end(
    body,
  );
  const [response] = await once(sent, 'response');
  sent.on('error', () => {});
  return { status: response.statusCode, headers: response.headers, body: await text(response) };
}

/** Serves `handler` on loopback until the test ends, and resolves to its address. */
export function listen(t, handler) {
  const server = createServer(handler);
  t.after(() => server.close().closeAllConnections());
  return listenOnLoopback(server, 0);
}
