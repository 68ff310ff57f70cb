import { createServer } from 'node:http';
import { requireApp } from '../files/app-folder.ts';
import { listenOnLoopback } from '../http/listen.ts';
import { AppEndpoint } from './app-endpoint.ts';
import { LiveApp } from './live-app.ts';

export interface DevServer {
  url: string;
  app: LiveApp;
  close(): Promise<void>;
}

/** Serves the app in `folder`, and resolves once it is compiled. */
export async function startDevServer(folder: string, port: number): Promise<DevServer> {
  requireApp(folder);
  const app = new LiveApp(folder);
  const endpoint = new AppEndpoint(app, '/');
  const server = createServer((request, response) => endpoint.handleRequest(request, response));
  server.on('upgrade', (request, stream, head) => endpoint.handleUpgrade(request, stream, head));

  const url = await listenOnLoopback(server, port);
  await app.start();
  return {
    url,
    app,
    async close() {
      const closed = new Promise((resolve) => server.close(resolve));
      server.closeAllConnections();
      await Promise.all([closed, endpoint.close()]);
    },
  };
}
