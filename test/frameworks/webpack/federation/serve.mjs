import { resolve } from 'node:path';
import Html from 'html-webpack-plugin';
import webpack from 'webpack';
import DevServer from 'webpack-dev-server-5';

const { PORT, REMOTE_PORT } = process.env;

function serve(name, port, entry, federation, plugins = []) {
  const compiler = webpack({
    mode: 'development',
    context: resolve(name),
    entry,
    output: { uniqueName: name },
    plugins: [new webpack.container.ModuleFederationPlugin({ name, ...federation }), ...plugins],
  });
  const headers = { 'Access-Control-Allow-Origin': '*' };
  return new DevServer({ host: '127.0.0.1', port: Number(port), headers }, compiler).start();
}

await serve('basket', REMOTE_PORT, {}, { filename: 'remote.js', exposes: { './basket': './src/basket.js' } });
await serve(
  'host',
  PORT,
  './src/main.js',
  { remotes: { basket: `basket@http://127.0.0.1:${REMOTE_PORT}/remote.js` } },
  [new Html()],
);
