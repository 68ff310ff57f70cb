import { type ChildProcess, spawn, spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { pathToFileURL } from 'node:url';
import { freePort } from '../common/node/free-port.ts';
import { builtFile, PACKAGE_ROOT } from '../common/node/package-root.ts';
import type { Folder } from './tree-app.ts';

/** A dev server, with its own defaults and no more config than it needs. */
export interface Tool {
  name: string;
  hotApi: string;
  command(app: Folder, port: number): string[];
}

export const HOTSCOPE: Tool = {
  name: 'Hotscope',
  hotApi: 'module.hot',
  command: (_, port) => [process.execPath, builtFile('node/cli.js'), 'dev', '--port', String(port)],
};

export function vite(hasPlugin: boolean): Tool {
  return {
    name: 'Vite',
    hotApi: 'import.meta.hot',
    command(app, port) {
      app.write(
        'vite.config.mjs',
        hasPlugin
          ? `export default { plugins: [(await ${importOf('node/vite.js')}).default()] };`
          : 'export default {};',
      );
      const bin = join(PACKAGE_ROOT, 'node_modules/vite/bin/vite.js');
      return [process.execPath, bin, '--host', '127.0.0.1', '--port', String(port)];
    },
  };
}

export function rspack(hasPlugin: boolean): Tool {
  const plugin = hasPlugin ? `new (await ${importOf('node/webpack.js')}).HotscopePlugin()` : '';
  return {
    name: 'Rspack',
    hotApi: 'import.meta.webpackHot',
    command(app, port) {
      app.write(
        'serve.mjs',
        `import { rspack } from '@rspack/core';
        import { RspackDevServer } from '@rspack/dev-server';
        const compiler = rspack({ mode: 'development', entry: './main.js', plugins: [new rspack.HtmlRspackPlugin(), ${plugin}] });
        await new RspackDevServer({ host: '127.0.0.1', port: ${port} }, compiler).start();`,
      );
      return [process.execPath, 'serve.mjs'];
    },
  };
}

function importOf(built: string): string {
  return `import(${JSON.stringify(pathToFileURL(builtFile(built)))})`;
}

const BUN: Tool = {
  name: 'Bun',
  hotApi: 'import.meta.hot',
  command: (_, port) => ['bun', 'index.html', `--host=127.0.0.1:${port}`],
};

/** Bun is measured if it is on PATH. */
export const PEERS: Tool[] = [
  vite(false),
  rspack(false),
  ...(spawnSync('bun', ['--version']).status === 0 ? [BUN] : []),
];

export interface RunningTool {
  url: string;
  process: ChildProcess;
  /** On the clock of `performance.now()`. */
  startedAt: number;
}

/** Resolves as soon as the server answers, which may be before it has compiled anything. */
export async function startTool(tool: Tool, app: Folder, nodeOptions = ''): Promise<RunningTool> {
  const port = await freePort();
  const [command = '', ...args] = tool.command(app, port);
  const startedAt = performance.now();
  const env = { ...process.env, NODE_OPTIONS: nodeOptions, DO_NOT_TRACK: '1' };
  const child = spawn(command, args, {
    cwd: app.root,
    env,
    stdio: nodeOptions ? ['ignore', 'ignore', 'inherit', 'ipc'] : 'ignore',
  });
  const url = `http://127.0.0.1:${port}/`;
  while (!(await answers(url))) {
    if (child.exitCode !== null) throw new Error(`${tool.name} ended with status ${child.exitCode}.`);
    await delay(10);
  }
  return { url, process: child, startedAt };
}

/** A connection alone proves nothing: some servers listen for a moment only to try the port. */
function answers(url: string): Promise<boolean> {
  return fetch(url, { method: 'HEAD' }).then(
    () => true,
    () => false,
  );
}
