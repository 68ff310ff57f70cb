import { createServer } from 'node:http';
import { parseArgs } from 'node:util';

const text = { type: 'string' };
const flag = { type: 'boolean' };
const options = { server: text, styles: text, devtool: text, plugin: flag, lazy: flag, esm: flag };
const { server, styles, devtool, plugin, lazy, esm } = parseArgs({ options }).values;
const load = async (name) => (await import(name)).default;

const isRspack = server === '@rspack/dev-server';
const bundler = await load(isRspack ? '@rspack/core' : 'webpack');
const Html = isRspack ? bundler.HtmlRspackPlugin : await load('html-webpack-plugin');
const Extract = isRspack ? bundler.CssExtractRspackPlugin : await load('mini-css-extract-plugin');
const STYLES = {
  injected: { use: ['style-loader', 'css-loader'] },
  extracted: { use: [Extract.loader, 'css-loader'] },
  native: { type: 'css/auto' },
};
const LAZY = { entries: false, backend: { listen: { host: '127.0.0.1' } } };
const usesMiddleware = server === 'webpack-hot-middleware';

const compiler = bundler({
  mode: 'development',
  ...(devtool && { devtool }),
  ...(esm && { output: { module: true } }),
  entry: [...(usesMiddleware ? ['webpack-hot-middleware/client?reload=true'] : []), './src/main.js'],
  ...(isRspack && lazy && { lazyCompilation: { entries: false } }),
  experiments: isRspack ? {} : { css: styles === 'native', lazyCompilation: lazy && LAZY },
  module: { rules: [{ test: /\.css$/, ...STYLES[styles] }] },
  plugins: [
    new Html(esm && { scriptLoading: 'module' }),
    styles === 'extracted' && new Extract(),
    usesMiddleware && new bundler.HotModuleReplacementPlugin(),
    plugin && new (await import('hotscope/webpack')).HotscopePlugin(),
  ],
});

const address = { host: '127.0.0.1', port: Number(process.env.PORT) };
if (usesMiddleware) {
  const files = (await load('webpack-dev-middleware'))(compiler);
  const events = (await load(server))(compiler);
  createServer((request, response) =>
    files(request, response, () => events(request, response, () => response.writeHead(204).end())),
  ).listen(address);
} else {
  const { RspackDevServer, default: DevServer = RspackDevServer } = await import(server);
  // Rspack's command line adds this by itself.
  const first = isRspack && lazy ? [bundler.lazyCompilationMiddleware(compiler)] : [];
  await new DevServer({ ...address, setupMiddlewares: (others) => [...first, ...others] }, compiler).start();
}
