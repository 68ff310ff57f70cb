import assert from 'node:assert/strict';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { describe, it } from 'node:test';
import WebSocket from 'ws';
import { buildApp } from '../../bundler/build/build.ts';
import { whyRefused } from '../../bundler/dev/guard.ts';
import { History } from '../../bundler/dev/history.ts';
import { MOST_REQUEST_BYTES } from '../../bundler/http/module-requests.ts';
import { serve } from '../support/app-page.js';
import { rawRequest } from '../support/http.js';
import { INDEX_HTML, TempApp } from '../support/temp-app.js';

const FILES = {
  'index.html': `${INDEX_HTML}<img src="/logo é.svg"><a href="/notes.txt">Notes</a>`,
  'main.js': 'if (false) import("./lazy.js")',
  'lazy.js': '"lazy code"',
  'logo é.svg': '<svg/>',
  'public/robots.txt': 'robots',
  '.env': 'SECRET',
  'notes.txt': 'SECRET',
  'server.js': 'SECRET',
  'public/.env': 'SECRET',
  '../outside.txt': 'SECRET',
};

const start = (t) => serve(t, new TempApp(t, FILES));

describe('the dev server', () => {
  it('serves what the app publishes, and its page at any route', async (t) => {
    const { url } = await start(t);
    assert.equal((await rawRequest(url, '/robots.txt')).body, 'robots');
    assert.equal((await rawRequest(url, encodeURI('/logo é.svg'))).body, '<svg/>');
    assert.match(
      (await rawRequest(url, '/books/7', { headers: { accept: 'text/html' } })).body,
      /<title>App/,
    );
  });

  it('serves nothing else', async (t) => {
    const { url } = await start(t);
    const paths = [
      '/.env',
      '/notes.txt',
      '/server.js',
      '/public/.env',
      '/../.env',
      '/../notes.txt',
      '/%2e%2e/notes.txt',
      '/..%2f..%2foutside.txt',
      '/..%5cnotes.txt',
      '/@hotscope/assets/../../.env',
      '/%00',
      '/%',
      '//.env',
    ];
    for (const path of paths) {
      assert.equal((await rawRequest(url, path)).status, 404, path);
      assert.doesNotMatch(
        (await rawRequest(url, path, { headers: { accept: 'text/html' } })).body,
        /SECRET/,
        path,
      );
    }
  });

  it("puts a dynamic module's hash into the first bundle, and not its code", async (t) => {
    const { url, app } = await start(t);
    const [bundlePath] = /\/@hotscope\/bundles\/[^"]+/.exec((await rawRequest(url, '/')).body);
    const { body } = await rawRequest(url, bundlePath);
    assert.ok(body.includes(app.publisher.modules.get('/lazy.js').descriptor.hash));
    assert.doesNotMatch(body, /lazy code/);
  });

  it('checks Host and Origin, on HTTP and on its socket', async (t) => {
    const { url } = await start(t);
    const { host, port } = new URL(url);
    const verdictsOn = async (headers) => {
      const socket = new WebSocket(`ws://127.0.0.1:${port}/@hotscope/socket`, {
        headers: { host, ...headers },
      });
      const opened = await once(socket, 'open').then(
        () => true,
        () => false,
      );
      socket.terminate();
      return [(await rawRequest(url, '/', { headers: { host, ...headers } })).status, opened];
    };
    for (const headers of [
      {},
      { origin: `http://${host}` },
      { host: `app.localhost:${port}` },
      { host: `[::1]:${port}` },
    ]) {
      assert.deepEqual(await verdictsOn(headers), [200, true], JSON.stringify(headers));
    }
    const foreign = [
      { host: 'other.test' },
      { host: 'localhost.other.test' },
      { origin: 'http://other.test' },
      { origin: 'null' },
      { origin: 'http://localhost:1' },
      { 'sec-fetch-site': 'cross-site', 'sec-fetch-mode': 'no-cors' },
    ];
    for (const headers of foreign)
      assert.deepEqual(await verdictsOn(headers), [403, false], JSON.stringify(headers));
  });

  it('takes the host from HTTP/2, and an origin of its own scheme', () => {
    const verdictOn = (host, origin) =>
      whyRefused({ headers: { ':authority': host, origin }, socket: { encrypted: true } });
    assert.equal(verdictOn('localhost:8000', 'https://localhost:8000'), undefined);
    assert.match(verdictOn('localhost:8000', 'http://localhost:8000'), /its own pages/);
    assert.match(verdictOn('other.test'), /only to localhost/);
  });

  it('has both addresses of localhost, or says that the port is in use', async (t) => {
    const other = createServer().listen(0, '::1');
    if (!(await once(other, 'listening').catch(() => false))) return t.skip('This computer has no IPv6.');
    t.after(() => other.close());
    await assert.rejects(serve(t, new TempApp(t, FILES), other.address().port), /Port \d+ is in use/);
    assert.equal((await rawRequest((await start(t)).url, '/robots.txt', { host: '::1' })).body, 'robots');
  });

  it('reads a page and a stylesheet in the encoding that they declare, as a build does', async (t) => {
    const meta =
      '<!-- <meta charset="koi8-r"> --><meta http-equiv="Content-Type" content="text/html; charset=';
    const app = new TempApp(t, {
      'index.html': Buffer.from(`${meta}Windows-1252">caf\xe9 \x80${INDEX_HTML}`, 'latin1'),
      'main.js': 'import "./a.css"',
      'a.css': Buffer.from('@charset "iso-8859-2"; a::after { content: "\xb3" }', 'latin1'),
    });
    const server = await serve(t, app);
    const pages = [
      (await rawRequest(server.url, '/')).body,
      (await buildApp(app.root)).output.files.get('index.html'),
    ];
    for (const page of pages) assert.ok(page.startsWith(`${meta}utf-8">café €`), page);
    assert.match(server.app.publisher.modules.get('/a.css').compiled.code, /ł/);

    app.write({ 'index.html': `<meta charset="klingon">${INDEX_HTML}` });
    assert.match((await buildApp(app.root)).problems[0].message, /says that it is in klingon/);
  });

  it('answers requests for modules, and refuses malformed and oversized ones', async (t) => {
    const { url, app } = await start(t);
    const { hash } = app.publisher.modules.get('/lazy.js').descriptor;
    const post = (body, headers) => rawRequest(url, '/@hotscope/modules', { method: 'POST', body, headers });
    assert.match(JSON.parse((await post(JSON.stringify([hash]))).body)[0], /lazy code/);
    for (const body of ['', '{}', '[1]', '["../../.env"]', JSON.stringify([hash, hash])])
      assert.equal((await post(body)).status, 400, body);
    assert.equal((await post(JSON.stringify(['0'.repeat(24)]))).status, 404);
    // No body follows, so this answer cannot have waited for one.
    assert.equal((await post(undefined, { 'content-length': MOST_REQUEST_BYTES + 1 })).status, 413);
  });
});

describe("the server's history", () => {
  const change = { type: 'update', changed: [], code: {}, added: [], removed: [] };

  it('gives a page what it missed, or else a reload with the reason', () => {
    const history = new History();
    const { position } = history;
    history.add(change);
    history.add(change);
    assert.deepEqual(history.since({ ...position, revision: 1 }), [{ ...change, revision: 2 }]);
    assert.match(history.since(new History().position)[0].reason, /restarted/);
    for (let count = 0; count < 100; count++) history.add(change);
    assert.match(history.since(position)[0].reason, /missed more than 100/);
  });
});
