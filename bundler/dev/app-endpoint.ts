import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Duplex } from 'node:stream';
import type * as Ws from 'ws';
import { lazyPackage } from '../../common/node/lazy-package.ts';
import { PATHS, type ServerMessage } from '../../runtime/modules/wire.ts';
import { refuse } from '../http/respond.ts';
import { whyRefused } from './guard.ts';
import type { LiveApp } from './live-app.ts';
import { Routes } from './routes.ts';

/** Pages send nothing on the socket. */
const MOST_INCOMING_BYTES = 1024;

const ws = lazyPackage<typeof Ws>('ws');

/** A live app's face to its pages, over HTTP and a WebSocket, under the URL path `base`. */
export class AppEndpoint {
  readonly routes: Routes;
  private sockets?: Ws.WebSocketServer;

  constructor(
    readonly app: LiveApp,
    readonly base: string,
  ) {
    this.routes = new Routes(app, base);
    app.on('change', (change) => this.broadcast(change));
    app.on('problems', (problems, times) => this.broadcast({ type: 'problems', problems, times }));
  }

  handleRequest(request: IncomingMessage, response: ServerResponse): void {
    const refusal = whyRefused(request);
    if (refusal) return refuse(response, 403, refusal);
    this.routes.handle(request, response).catch((error) => {
      this.app.emit('warning', `Could not answer ${request.url}: ${error}`);
      if (response.headersSent) response.destroy();
      else refuse(response, 500, String(error));
    });
  }

  handleUpgrade(request: IncomingMessage, stream: Duplex, head: Buffer): void {
    const [path, query] = (request.url ?? '').split('?');
    if (path === this.base + PATHS.socket && !whyRefused(request)) {
      this.sockets ??= new (ws().WebSocketServer)({ noServer: true, maxPayload: MOST_INCOMING_BYTES });
      this.sockets.handleUpgrade(request, stream, head, (socket) =>
        this.greet(socket, new URLSearchParams(query)),
      );
    } else {
      stream.on('error', () => {}).end('HTTP/1.1 403 Forbidden\r\nConnection: close\r\n\r\n');
    }
  }

  close(): Promise<void> {
    for (const socket of this.sockets?.clients ?? []) socket.terminate();
    return this.app.close();
  }

  private greet(socket: Ws.WebSocket, query: URLSearchParams): void {
    socket.on('error', () => socket.terminate());
    const missed = this.app.history.since({
      server: query.get('server') ?? '',
      revision: Number(query.get('revision')),
    });
    const messages: ServerMessage[] = [...missed, { type: 'problems', problems: this.app.problems }];
    for (const message of messages) socket.send(JSON.stringify(message));
  }

  private broadcast(message: ServerMessage): void {
    const text = JSON.stringify(message);
    for (const socket of this.sockets?.clients ?? []) socket.send(text);
  }
}
