import { HOTSCOPE, type RunningTool, startTool } from './tools.ts';
import { TreeApp } from './tree-app.ts';

/** Runs `measure` on a tree of `size` modules under `hotscope dev`. */
export async function withApp<Result>(
  size: number,
  measure: (app: TreeApp, server: RunningTool) => Promise<Result>,
  nodeOptions?: string,
): Promise<Result> {
  const app = new TreeApp(size, HOTSCOPE.hotApi);
  const server = await startTool(HOTSCOPE, app, nodeOptions);
  try {
    return await measure(app, server);
  } finally {
    server.process.kill('SIGKILL');
    app.remove();
  }
}
