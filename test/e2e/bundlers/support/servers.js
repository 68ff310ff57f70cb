import { readdirSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import hotscope from '../../../../tools/plugins/vite.ts';
import { HotscopePlugin } from '../../../../tools/plugins/webpack.ts';
import { startDevServer } from '../../../../bundler/dev/dev-server.ts';
import { until } from '../../../support/until.js';

// The real dev servers. Each `serve` takes the app and `{ react, plugin, port, config }`, and gives `{ url, close }`.

const HOST = '127.0.0.1';

const LIKE_WEBPACK = {
  hot: 'import.meta.webpackHot',
  policies: ['decline', 'accept-import', 'decline-import'],
  reloadsAfterFailure: true,
};

export const ownRuntime = {
  kind: 'hotscope',
  hot: 'module.hot',
  policies: ['decline'],
  serve: (app, { port = 0 }) => startDevServer(app.root, port),
};

export const vite = {
  kind: 'vite',
  hot: 'import.meta.hot',
  policies: ['decline', 'accept-import'],
  async serve(app, { react, plugin = true, port = 0, config, createServer }) {
    const latest = await import('vite');
    const usual = {
      root: app.root,
      cacheDir: app.path('node_modules/.vite'),
      configFile: false,
      logLevel: 'silent',
      plugins: [react && (await import('@vitejs/plugin-react')).default(), plugin && hotscope()],
      server: { host: HOST, port, strictPort: true, forwardConsole: false },
    };
    const server = await (createServer ?? latest.createServer)(latest.mergeConfig(usual, config ?? {}));
    await server.listen();
    await until(() => server.watcher._readyEmitted, "Vite's watcher");
    return { url: server.resolvedUrls.local[0], close: () => server.close() };
  },
};

export const rspack = {
  kind: 'rspack',
  ...LIKE_WEBPACK,
  async serve(app, options) {
    const { rspack: compile } = await import('@rspack/core');
    const { RspackDevServer } = await import('@rspack/dev-server');
    const { ReactRefreshRspackPlugin } = await import('@rspack/plugin-react-refresh');
    const react = options.react && { loader: 'builtin:swc-loader', plugin: new ReactRefreshRspackPlugin() };
    return serveBundle(app, compile, RspackDevServer, { ...options, react });
  },
};

export const webpack = {
  kind: 'webpack',
  ...LIKE_WEBPACK,
  async serve(app, options) {
    const { default: compile } = await import('webpack');
    const { default: WebpackDevServer } = await import('webpack-dev-server');
    const { default: ReactRefreshPlugin } = await import('@pmmmwh/react-refresh-webpack-plugin');
    const react = options.react && {
      loader: 'swc-loader',
      plugin: new ReactRefreshPlugin({ overlay: false }),
    };
    const config = { devtool: 'eval-source-map', ...options.config };
    return serveBundle(app, compile, WebpackDevServer, { ...options, react, config });
  },
};

const REACT_SWC = {
  jsc: {
    parser: { syntax: 'ecmascript', jsx: true },
    transform: { react: { runtime: 'automatic', development: true, refresh: true } },
  },
};

async function serveBundle(app, compile, DevServer, { react, plugin = true, port = 0, config = {} }) {
  const { devServer, ...rest } = config;
  const page = app.read('index.html');
  const entry = /src="(.*?)"/.exec(page)[1];
  app.write({ 'public/index.html': page.replace(/<script.*?>/, '<script src="/bundle.js">') });
  backdate(app.parent);
  const compiler = compile({
    mode: 'development',
    context: app.root,
    entry: `.${entry}`,
    output: {
      path: app.path('dist'),
      publicPath: '/',
      filename: 'bundle.js',
      chunkFilename: '[id].chunk.js',
      uniqueName: 'app',
    },
    module: { rules: react ? [{ test: /\.jsx$/, loader: react.loader, options: REACT_SWC }] : [] },
    plugins: [react && react.plugin, plugin && new HotscopePlugin()].filter(Boolean),
    watchOptions: { ignored: /node_modules/ },
    infrastructureLogging: { level: 'none' },
    stats: 'none',
    ...rest,
  });
  const server = new DevServer(
    {
      host: HOST,
      port,
      hot: true,
      static: { directory: app.path('public'), watch: false },
      devMiddleware: { etag: 'weak' },
      // Rspack's command line adds this by itself.
      setupMiddlewares: (middlewares) =>
        [config.lazyCompilation ? compile.lazyCompilationMiddleware(compiler) : [], middlewares].flat(),
      setupExitSignals: false,
      ...devServer,
    },
    compiler,
  );
  await server.start();
  return { url: `http://${HOST}:${server.server.address().port}/`, close: () => server.stop() };
}

/** The watcher takes a file that is only a moment old for one that has just been saved. */
export function backdate(folder) {
  const past = new Date(Date.now() - 60_000);
  for (const entry of readdirSync(folder, { withFileTypes: true })) {
    if (entry.isDirectory()) backdate(join(folder, entry.name));
    else if (entry.isFile()) utimesSync(join(folder, entry.name), past, past);
  }
  utimesSync(folder, past, past);
}

/** The same dev server with no plugin of ours in its config. */
export function withoutPlugin(runtime) {
  return {
    ...runtime,
    hasPlugin: false,
    serve: (app, options) => runtime.serve(app, { ...options, plugin: false }),
  };
}
