import { type DevServer, startDevServer } from '../bundler/dev/dev-server.ts';
import { count } from '../common/format.ts';
import { paint, printable } from '../common/node/terminal.ts';
import { logActivity } from './log-activity.ts';

export async function dev(folder: string, port: number): Promise<DevServer> {
  const server = await startDevServer(folder, port);
  const { root, publisher } = server.app;
  console.log(
    `Serving ${printable(root)} (${count(publisher.modules.size, 'module')}) at ${paint('cyan', server.url)}`,
  );
  logActivity(server.app);
  return server;
}
