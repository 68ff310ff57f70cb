import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync } from 'node:fs';
import { describe, it } from 'node:test';
import { promisify } from 'node:util';
import { rspack } from '@rspack/core';
import { build, createServer } from 'vite';
import webpack from 'webpack';
import WebSocket from 'ws';
import { SOCKET_EVENT } from '../../../runtime/adapters/vite/protocol.ts';
import hotscope from '../../../tools/plugins/vite.ts';
import { HotscopePlugin } from '../../../tools/plugins/webpack.ts';
import { TempApp } from '../../support/temp-app.js';
import { until } from '../../support/until.js';

const APP = { 'main.js': `import('./lazy.js').then(console.log);`, 'lazy.js': 'export default 1;' };

function filesIn(app, folder) {
  const names = readdirSync(app.path(folder), { recursive: true }).filter((name) => name.includes('.'));
  assert.notEqual(names.length, 0);
  return Object.fromEntries(names.map((name) => [name, app.read(`${folder}/${name}`)]));
}

describe('the built plugins', () => {
  const check = `console.log(vite().name, new rspack.HotscopePlugin().name, new webpack.HotscopePlugin().name);`;
  const configs = {
    'config.cjs': `const [vite, rspack, webpack] = ['vite', 'rspack', 'webpack'].map((name) => require('hotscope/' + name));
      vite.default(); ${check}`,
    'config.mjs': `import vite from 'hotscope/vite';
      import * as rspack from 'hotscope/rspack';
      import * as webpack from 'hotscope/webpack'; ${check}`,
  };
  for (const name of Object.keys(configs)) {
    it(`load from ${name}`, async (t) => {
      const { stdout } = await promisify(execFile)(process.execPath, [new TempApp(t, configs).path(name)]);
      assert.equal(stdout, 'hotscope HotscopePlugin HotscopePlugin\n');
    });
  }
});

for (const [name, compile] of Object.entries({ rspack, webpack })) {
  describe(`HotscopePlugin in ${name}`, () => {
    const built = async (app, folder, config) => {
      await promisify(compile)({
        context: app.root,
        entry: './main.js',
        output: { path: app.path(folder) },
        ...config,
      });
      return filesIn(app, folder);
    };

    for (const config of [
      { mode: 'production', optimization: { minimize: false } },
      { mode: 'development', target: 'node' },
    ]) {
      it(`changes no byte of a ${config.target ?? config.mode} build`, async (t) => {
        const app = new TempApp(t, APP);
        assert.deepEqual(
          await built(app, 'with', { ...config, plugins: [new HotscopePlugin()] }),
          await built(app, 'without', config),
        );
      });
    }

    it('reports the chunks of a development build, and no path of the machine', async (t) => {
      const app = new TempApp(t, APP);
      const files = await built(app, 'out', {
        name: 'my/client',
        mode: 'development',
        plugins: [new HotscopePlugin()],
      });
      const report = files['hotscope-my_client.hot-update.json'];
      const lazy = JSON.parse(report).chunks.find(({ initial }) => !initial);
      assert.deepEqual([lazy.imported, lazy.size], [['/lazy.js'], Buffer.byteLength(files[lazy.file])]);
      assert.ok(!report.includes(app.parent));
    });
  });
}

describe('hotscope in Vite', () => {
  const config = (app, plugins) => ({ root: app.root, configFile: false, logLevel: 'silent', plugins });

  it('changes no byte of a build', async (t) => {
    const app = new TempApp(t, APP);
    await build({ ...config(app, [hotscope()]), build: { outDir: 'with' } });
    await build({ ...config(app, []), build: { outDir: 'without' } });
    assert.deepEqual(filesIn(app, 'with'), filesIn(app, 'without'));
  });

  it("answers only on Vite's guarded socket, and only to a well-formed question", async (t) => {
    const server = await createServer({
      ...config(new TempApp(t, APP), [hotscope()]),
      server: { host: '127.0.0.1', port: 0, watch: null },
    });
    t.after(() => server.close());
    await server.listen();
    const address = server.resolvedUrls.local[0].replace('http', 'ws');
    const origin = 'http://another-site.test';
    await assert.rejects(once(new WebSocket(address, 'vite-hmr', { origin }), 'open'), /400/);

    const socket = new WebSocket(`${address}?token=${server.config.webSocketToken}`, 'vite-hmr', { origin });
    await once(socket, 'message');
    const questions = [
      null,
      'text',
      { type: 'renew', ticket: 1 },
      { type: 'renew', url: '/../.env', ticket: 2 },
    ];
    for (const data of questions) socket.send(JSON.stringify({ type: 'custom', event: SOCKET_EVENT, data }));
    const [answer] = await once(socket, 'message');
    assert.deepEqual(JSON.parse(answer).data, { type: 'answered', ticket: 2 });
  });

  it("tells the first release's extension of a save in a message of its own", async (t) => {
    const app = new TempApp(t, { 'main.js': 'import.meta.hot.accept();' });
    const server = await createServer({
      ...config(app, [hotscope()]),
      server: { host: '127.0.0.1', port: 0, watch: null },
    });
    t.after(() => server.close());
    await server.listen();
    await server.transformRequest('/main.js');
    const socket = new WebSocket(server.resolvedUrls.local[0].replace('http', 'ws'), 'vite-hmr');
    const heard = [];
    socket.on('message', (text) => heard.push(JSON.parse(text).data?.type ?? JSON.parse(text).type));
    await once(socket, 'open');
    // The second subscriber is of this release.
    for (const data of [{ ticket: 1 }, { ticket: 2, toSaves: true }])
      socket.send(
        JSON.stringify({ type: 'custom', event: SOCKET_EVENT, data: { type: 'subscribe', ...data } }),
      );
    await until(() => heard.filter((type) => type === 'answered').length === 2);
    server.watcher.emit('change', app.path('main.js'));
    await until(() => heard.includes('update'));
    assert.deepEqual(heard.slice(-2), ['changed', 'update']);
  });
});
