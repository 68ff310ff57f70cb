import { count } from '../../analysis/format.ts';
import { type DevServer, startDevServer } from '../dev/dev-server.ts';
import { logActivity } from '../dev/log-activity.ts';
import { paint, printable } from '../terminal.ts';

export async function dev(folder: string, port: number): Promise<DevServer> {
  const server = await startDevServer(folder, port);
  const { root, publisher } = server.app;
  console.log(
    `Serving ${printable(root)} (${count(publisher.modules.size, 'module')}) at ${paint('cyan', server.url)}`,
  );
  logActivity(server.app);
  return server;
}
