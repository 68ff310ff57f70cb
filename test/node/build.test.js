import assert from 'node:assert/strict';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { describe, it } from 'node:test';
import { gzipSync } from 'node:zlib';
import { buildApp } from '../../bundler/build/build.ts';
import { createHandler } from '../../bundler/build/handler.ts';
import { builtFile } from '../../common/node/package-root.ts';
import { runCli } from '../support/cli.js';
import { listen, rawRequest } from '../support/http.js';
import { TempApp } from '../support/temp-app.js';

const filesOf = async (app) => (await buildApp(app.root)).output.files;
const scriptsIn = (files) =>
  [...files]
    .filter(([path]) => path.endsWith('.js'))
    .map(([, code]) => code)
    .join('\n');

describe('a build', () => {
  it('has a loader of at most 5 KB gzipped', () => {
    const { length } = gzipSync(readFileSync(builtFile('production-runtime.js')));
    assert.ok(length <= 5000, `It has ${length} bytes.`);
  });

  it('gives the same bytes for the same input, in another folder too', async (t) => {
    const [one, two] = await Promise.all([1, 2].map(() => filesOf(new TempApp(t).copy('examples'))));
    assert.deepEqual(one, two);
  });

  it('changes only a module and the table of hashes, when that module changes', async (t) => {
    const app = new TempApp(t).copy('examples');
    const before = await filesOf(app);
    app.replace('components/bar.ts', '<p>', '<p class="bar">');
    const renewed = [...(await filesOf(app))].filter(([path]) => !before.has(path) && !path.endsWith('.map'));
    assert.deepEqual(
      renewed.map(([path]) => path.split('/')[1]),
      ['modules', 'bundles'],
    );
    assert.ok(renewed[1][1].length < 200);
  });

  it('is minified, and has no HMR code nor what only that code imports', async (t) => {
    const main = `
      const aLongLocalName = Date.now(); console.log(aLongLocalName, aLongLocalName, process.env.NODE_ENV);
      if (module.hot) { require('./dev-only.js'); module.hot.dispose(() => console.log('DISPOSED')); }
      module.hot?.accept();
      module.hot && console.log('DISPOSED');
      import './a.css';`;
    const scripts = scriptsIn(
      await filesOf(
        new TempApp(t, { 'main.js': main, 'dev-only.js': 'console.log("DEV ONLY")', 'a.css': 'a {}' }),
      ),
    );
    assert.equal(
      /aLongLocalName|DISPOSED|DEV ONLY|\.hot\b|\.accept\b|WebSocket|NODE_ENV/.exec(scripts)?.[0],
      undefined,
    );
    assert.equal(
      /keepBooks|stopListening|hot\.accept/.exec(
        scriptsIn(await filesOf(new TempApp(t).copy('examples'))),
      )?.[0],
      undefined,
    );
  });

  it('fails on a name that is not exported, and writes nothing', async (t) => {
    const app = new TempApp(t, {
      'main.js': '\nimport { here, gone } from "./a.js"; here(gone)',
      'a.js': 'export * from "./b.js"',
      'b.js': 'export let here',
    });
    const { status, stderr } = await runCli(['build', app.root]);
    assert.match(stderr, /main\.js:2:\d+ '\.\/a\.js' does not export 'gone'/);
    assert.deepEqual([status, existsSync(app.path('dist'))], [1, false]);
  });

  it('fails on a name that two stars bring, unless it is one binding', async (t) => {
    const { problems } = await buildApp(
      new TempApp(t, {
        'main.js': 'import { same, clash } from "./all.js"',
        'all.js': 'export * from "./a.js"; export * from "./b.js"',
        'a.js': 'export let same, clash',
        'b.js': 'export { same } from "./a.js"; export let clash',
      }).root,
    );
    assert.deepEqual(
      problems.map(({ message }) => /gets '(\w+)' from more than one/.exec(message)?.[1]),
      ['clash'],
    );
  });

  it('replaces an earlier build, and never other files', async (t) => {
    const app = new TempApp(t, {
      'main.js': 'import("./a.js")',
      'a.js': 'alert(1)',
      'mine/notes.txt': 'keep',
      'public/.env': 'SECRET',
      'public/a/b.txt': '',
    });
    assert.match(
      (await runCli(['build', app.root, '--out', app.path('mine')])).stderr,
      /not a Hotscope build/,
    );
    assert.match((await runCli(['build', app.root, '--out', app.root])).stderr, /not a Hotscope build/);

    await runCli(['build', app.root]);
    app.write({ 'a.js': 'alert(2)', 'dist/CNAME': 'keep' });
    await runCli(['build', app.root]);
    assert.deepEqual(readdirSync(app.path('dist')), ['@hotscope', 'CNAME', 'a', 'index.html']);
    assert.equal(readdirSync(app.path('dist/@hotscope/modules')).length, 2);
  });
});

describe('the handler', () => {
  async function mount(t) {
    const app = new TempApp(t, { 'main.js': 'import("./a.js")', 'a.js': 'alert(1)' });
    (await buildApp(app.root)).output.writeTo(app.path('dist'));
    const handler = createHandler(app.path('dist'), { base: '/myapp/' });
    const url = await listen(t, (request, response) =>
      handler(request, response, () => response.end('next')),
    );
    return { url, module: readdirSync(app.path('dist/@hotscope/modules'))[0] };
  }

  it('marks hashed files immutable and the page not, and passes on what is not its own', async (t) => {
    const { url, module } = await mount(t);
    assert.match(
      (await rawRequest(url, `/myapp/@hotscope/modules/${module}`)).headers['cache-control'],
      /immutable/,
    );
    assert.equal((await rawRequest(url, '/myapp/')).headers['cache-control'], 'no-cache');
    for (const path of [
      '/',
      '/myapplication',
      '/myapp/api/books',
      '/myapp/../main.js',
      '/myapp/%2e%2e/main.js',
    ]) {
      assert.equal((await rawRequest(url, path)).body, 'next', path);
    }
  });

  it('answers 400 to a malformed request, and 413 to a large one that hides its length', async (t) => {
    const { url } = await mount(t);
    const post = (body, headers) =>
      rawRequest(url, '/myapp/@hotscope/modules', { method: 'POST', body, headers });
    assert.equal((await post('{"a":1}')).status, 400);
    assert.equal((await post(' '.repeat(2 ** 20 + 1), { 'transfer-encoding': 'chunked' })).status, 413);
  });
});
