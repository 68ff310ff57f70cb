import { createServer, type IncomingMessage } from 'node:http';
import { resolve } from 'node:path';
import type { Duplex } from 'node:stream';
import { type WebSocket, WebSocketServer } from 'ws';
import { PATHS, type ServerMessage } from '../../modules/wire.ts';
import { whyNotAnApp } from '../compiler/page.ts';
import { listenOnLoopback } from '../http/listen.ts';
import { refuse } from '../http/respond.ts';
import { UserError } from '../user-error.ts';
import { whyRefused } from './guard.ts';
import { LiveApp } from './live-app.ts';
import { Routes } from './routes.ts';

export interface DevServer {
  url: string;
  app: LiveApp;
  close(): Promise<void>;
}

/** Pages send nothing on the socket. */
const MOST_INCOMING_BYTES = 1024;

/** Serves the app in `folder`, and resolves once it is compiled. */
export async function startDevServer(folder: string, port: number): Promise<DevServer> {
  const complaint = whyNotAnApp(resolve(folder));
  if (complaint) throw new UserError(complaint);

  const app = new LiveApp(folder);
  const routes = new Routes(app);
  const sockets = new WebSocketServer({ noServer: true, maxPayload: MOST_INCOMING_BYTES });
  const broadcast = (message: ServerMessage): void =>
    sockets.clients.forEach((socket) => send(socket, message));
  app.on('change', broadcast);
  app.on('problems', (problems) => broadcast({ type: 'problems', problems }));

  const server = createServer((request, response) => {
    const refusal = whyRefused(request);
    if (refusal) return refuse(response, 403, refusal);
    routes.handle(request, response).catch((error) => {
      if (response.headersSent) response.destroy();
      else refuse(response, 500, String(error));
    });
  });
  server.on('upgrade', (request: IncomingMessage, stream: Duplex, head: Buffer) => {
    const [path, query] = (request.url ?? '').split('?');
    if (path !== `/${PATHS.socket}` || whyRefused(request)) {
      stream.on('error', () => {}).end('HTTP/1.1 403 Forbidden\r\nConnection: close\r\n\r\n');
      return;
    }
    sockets.handleUpgrade(request, stream, head, (socket) => greet(socket, new URLSearchParams(query), app));
  });

  const url = await listenOnLoopback(server, port);
  await app.start();
  return {
    url,
    app,
    async close() {
      sockets.clients.forEach((socket) => socket.terminate());
      server.closeAllConnections();
      await Promise.all([app.close(), new Promise((closed) => server.close(closed))]);
    },
  };
}

function greet(socket: WebSocket, query: URLSearchParams, app: LiveApp): void {
  socket.on('error', () => socket.terminate());
  const position = { server: query.get('server') ?? '', revision: Number(query.get('revision')) };
  for (const change of app.history.since(position)) send(socket, change);
  send(socket, { type: 'problems', problems: app.problems });
}

function send(socket: WebSocket, message: ServerMessage): void {
  socket.send(JSON.stringify(message));
}
