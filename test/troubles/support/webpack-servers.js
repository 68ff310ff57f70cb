import { createServer } from 'node:http';
import { listenOnLoopback } from '../../../bundler/http/listen.ts';
import { HotscopePlugin } from '../../../tools/plugins/webpack.ts';
import { backdate, webpack } from '../../e2e/bundlers/support/servers.js';
import { startProcess } from '../../support/outside/server-process.js';
import { importPackage, linkPackages, PACKAGES } from './packages.js';

const PAGE = '<!doctype html><link rel="icon" href="data:,"><body><script src="/bundle.js"></script>';

/** webpack behind a server of the app's own. `client` is the entry that talks to it. */
export const hotMiddleware = {
  ...webpack,
  async serve(app, { client = 'webpack-hot-middleware/client' }) {
    linkPackages(app, ['webpack-hot-middleware']);
    backdate(app.parent);
    const { default: compile } = await import('webpack');
    const compiler = compile({
      mode: 'development',
      context: app.root,
      entry: [client, './main.js'],
      output: { publicPath: '/', filename: 'bundle.js' },
      plugins: [new compile.HotModuleReplacementPlugin(), new HotscopePlugin()],
      infrastructureLogging: { level: 'none' },
      stats: 'none',
    });
    const files = (await importPackage('webpack-dev-middleware')).default(compiler);
    const events = (await importPackage('webpack-hot-middleware')).default(compiler, { log: false });
    const server = createServer((request, response) =>
      files(request, response, () =>
        events(request, response, () => response.setHeader('Content-Type', 'text/html').end(PAGE)),
      ),
    );
    const close = () => {
      events.close();
      server.close().closeAllConnections();
      return new Promise((resolve) => files.close(resolve));
    };
    return { url: await listenOnLoopback(server, 0), close };
  },
};

export const devServer6 = {
  ...webpack,
  serve(app) {
    app.write({
      'public/index.html': PAGE,
      'serve.cjs': `const load = require('node:module').createRequire(${JSON.stringify(`${PACKAGES}/`)});
        const { HotscopePlugin } = require('hotscope/webpack');
        const compiler = load('webpack')({
          mode: 'development', entry: './main.js', output: { publicPath: '/', filename: 'bundle.js' }, plugins: [new HotscopePlugin()],
        });
        const exported = load('webpack-dev-server');
        new (exported.default ?? exported)({ host: '127.0.0.1', port: Number(process.argv[2]), static: { watch: false } }, compiler).start();`,
    });
    backdate(app.parent);
    return startProcess(app, (port) => ['serve.cjs', port]);
  },
};
