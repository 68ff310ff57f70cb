import { createServer, request } from 'node:http';
import { connect } from 'node:net';
import { listenOnLoopback } from '../../../bundler/http/listen.ts';

/** A proxy in front of a dev server. It passes sockets on while `passesSockets` says so. */
export async function startProxy(t, target, { passesSockets }) {
  const { port } = new URL(target);
  const sockets = new Set();
  const proxy = { passesSockets, dropSockets: () => sockets.forEach((socket) => socket.destroy()) };
  const server = createServer((incoming, response) => {
    const { url: path, method, headers } = incoming;
    const onward = request({ host: '127.0.0.1', port, path, method, headers }, (answer) =>
      answer.pipe(response.writeHead(answer.statusCode, answer.headers)),
    );
    incoming.pipe(onward.on('error', () => response.destroy()));
  });
  server.on('upgrade', ({ url, headers }, near) => {
    near.on('error', () => {});
    if (!proxy.passesSockets) return near.end('HTTP/1.1 400 Bad Request\r\n\r\n');
    const far = connect(port, '127.0.0.1').on('error', () => near.destroy());
    const head = Object.entries(headers).map(([name, value]) => `${name}: ${value}\r\n`);
    far.write(`GET ${url} HTTP/1.1\r\n${head.join('')}\r\n`);
    sockets.add(near).add(far);
    near.pipe(far).pipe(near);
  });
  t.after(() => (proxy.dropSockets(), server.close().closeAllConnections()));
  proxy.url = (await listenOnLoopback(server, 0)).replace('localhost', '127.0.0.1');
  return proxy;
}
