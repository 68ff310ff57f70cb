import assert from 'node:assert/strict';
import { connect, createServer } from 'node:net';
import { describe, it } from 'node:test';
import { startDevServer } from '../../bundler/dev/dev-server.ts';
import { listenOnLoopback } from '../../bundler/http/listen.ts';
import { AppPage, runApp, serve, useBrowser } from '../support/app-page.js';
import { INDEX_HTML, TempApp } from '../support/temp-app.js';
import { until } from '../support/until.js';
import { answersIn, WORKERS_APP } from '../support/workers-app.js';

const browser = useBrowser();

const hot = (code) => `${code}\nmodule.hot.accept();`;
const versioned = (version) => ({
  'main.js': 'import "./a.js"',
  'a.js': hot(`window.version = ${version};`),
});
const overlayText =
  'document.querySelector("hotscope-overlay")?.shadowRoot.querySelector("dialog").innerText';

describe('hotscope dev', () => {
  it('runs every kind of module, with no config', async (t) => {
    const { tab } = await runApp(t, browser(), {
      'main.js': `
        import sloppy, { named } from './common.js';
        import babelled from './babelled.js';
        import data, { key } from '/data/é a.json';
        import logo from './logo.svg';
        import text from './logo.svg?raw';
        import classes from './card.module.css';
        import sheet from './card.module.css' with { type: 'css' };
        import { ids } from './ids.js';
        window.result = {
          common: [sloppy.sloppy, named, sloppy.fromEs, babelled],
          json: [data.key, key],
          assets: [await (await fetch(logo)).text(), text, await (await fetch(new URL('logo.svg', import.meta.url))).text()],
          css: [/card$/.test(classes.card), sheet.cssRules.length],
          module: [ids, import.meta.url.replace(location.origin, ''), process.env.NODE_ENV],
        };`,
      'common.js':
        'with ({ a: 1 }) exports.sloppy = a; exports.named = this === exports && global === window; exports.fromEs = require("./ids.js").ids[0]; return;',
      'babelled.js':
        'Object.defineProperty(exports, "__esModule", { value: true }); exports.default = "default";',
      'ids.js': 'export const ids = [module.id, module.loaded, typeof module.exports, module.hot.data];',
      'data/é a.json': '{ "key": "value" }',
      'logo.svg': '<svg/>',
      'card.module.css': '.card { color: red }',
    });
    assert.deepEqual(await tab.until('window.result'), {
      common: [1, true, '/ids.js', 'default'],
      json: ['value', 'value'],
      assets: ['<svg/>', '<svg/>', '<svg/>'],
      css: [true, 1],
      module: [['/ids.js', false, 'object', null], '/main.js', 'development'],
    });
  });

  const decorated = {
    'experimental decorators': ['@property() name = "one";', {}],
    'standard decorators': ['@property() accessor name = "one";', {}],
    'standard decorators, by tsconfig.json': [
      '@property() accessor name = "one";',
      { 'tsconfig.json': '{}' },
    ],
    'accessors with experimental decorators': [
      '@property() accessor name = "one";',
      { 'tsconfig.json': '{ "compilerOptions": { "experimentalDecorators": true } }' },
    ],
  };
  for (const [name, [field, config]] of Object.entries(decorated)) {
    it(`runs a Lit element with ${name}`, async (t) => {
      const { tab } = await runApp(t, browser(), {
        ...config,
        'main.js':
          'import "./tag.ts"; window.tag = document.body.appendChild(document.createElement("x-tag"));',
        'tag.ts': `import { LitElement } from 'lit'; import { customElement, property } from 'lit/decorators.js';
          @customElement('x-tag')
          export class Tag extends LitElement { ${field} render() { return this.name; } }`,
      });
      await tab.until('tag.shadowRoot.textContent === "one"');
      await tab.evaluate('tag.name = "two"');
      await tab.until('tag.shadowRoot.textContent === "two"');
      assert.deepEqual(tab.errors, []);
    });
  }

  it('updates CSS by itself, in its place in the cascade, and removes it with its import', async (t) => {
    const { app, tab } = await runApp(t, browser(), {
      'index.html': `<link rel="stylesheet" href="page.css">${INDEX_HTML}`,
      'page.css': '@import "http://localhost:1/font.css" print; body { color: rgb(1, 0, 0); margin: 1px }',
      'main.js': hot('import "./late.css";'),
      'late.css': 'body { color: rgb(2, 0, 0) }',
    });
    const style = () =>
      tab.evaluate('[getComputedStyle(document.body).color, getComputedStyle(document.body).margin]');
    assert.equal((await tab.update(() => app.replace('page.css', '1px', '5px'))).outcome, 'hot');
    assert.deepEqual(await style(), ['rgb(2, 0, 0)', '5px']);
    assert.match(
      await tab.evaluate('document.querySelector("style").textContent'),
      /@import "http:\/\/localhost:1\/font\.css" print/,
    );
    await tab.update(() => app.write({ 'main.js': hot('') }));
    assert.deepEqual(await style(), ['rgb(1, 0, 0)', '5px']);
  });

  it('puts a new style where a reload would, and hands new class names to importers', async (t) => {
    const main = (imports) =>
      hot(`${imports} import names from './b.module.css'; window.names = Object.keys(names);`);
    const { app, tab } = await runApp(t, browser(), {
      'main.js': main(''),
      'a.css': 'body { margin: 1px }',
      'b.module.css': 'body { margin: 2px }',
    });
    await tab.update(() => app.write({ 'main.js': main('import "./a.css";') }));
    assert.equal(await tab.evaluate('getComputedStyle(document.body).margin'), '2px');
    app.write({ 'b.module.css': '.added { color: red }' });
    await tab.until('names.includes("added")');
  });

  it('takes CSS that browsers take', async (t) => {
    const { tab } = await runApp(t, browser(), {
      'main.js': 'import "./css/a.css";',
      'css/a.css': `/* @import "http://localhost:1/no.css"; */ @import './b.css';
        @import url(http://localhost:1/font.css?w=400;700) print; @import '/theme.css';
        body { --icon: url(./i.svg); *zoom: 1; background-image: var(--icon) } body::after { content: "--x: url(a); *zoom: 1;" }`,
      'css/b.css': 'body { margin: 3px }',
      'css/i.svg': '<svg/>',
      'public/theme.css': 'body { padding: 4px }',
    });
    await tab.until('getComputedStyle(document.body).padding === "4px"');
    const [margin, image, content] = await tab.evaluate(() => [
      ...['margin', 'backgroundImage'].map((name) => getComputedStyle(document.body)[name]),
      getComputedStyle(document.body, '::after').content,
    ]);
    assert.deepEqual([margin, content], ['3px', '"--x: url(a); *zoom: 1;"']);
    assert.match(image, /@hotscope\/assets\/\w+\/i\.svg/);
  });

  it('runs code as its own tools would', async (t) => {
    const { tab } = await runApp(t, browser(), {
      'main.js': `import { make } from './class.js'; import { f } from './tail.js'; import { value } from './fields.ts'; import logo from '/logo.svg';
        const sheet = (await import('./a.css', { with: { type: 'css' } })).default;
        const sprite = new URL('./sprite.svg#i', import.meta.url);
        window.result = [make(), f(), value, require('dual')(), (await fetch(logo)).ok, sheet instanceof CSSStyleSheet, (await fetch(sprite)).ok, sprite.hash];`,
      'class.js': 'module.exports = class { static make() { return "made"; } }',
      'tail.js':
        'export function f() { return "tail" }\nif (typeof module !== "undefined" && module.exports) module.exports.f = f',
      'fields.ts':
        'class S { y = this.d.n; constructor(private d: { n: number }) {} } export const value = new S({ n: 7 }).y;',
      'tsconfig.json': '{ "compilerOptions": { "target": "ES2020" } }',
      'node_modules/dual/package.json': '{ "main": "common.js", "module": "es.js" }',
      'node_modules/dual/common.js': 'module.exports = () => "dual"',
      'node_modules/dual/es.js': 'export default () => "dual"',
      'public/logo.svg': '<svg/>',
      'sprite.svg': '<svg/>',
      'a.css': 'a {}',
    });
    assert.deepEqual(await tab.until('window.result'), ['made', 'tail', 7, 'dual', true, true, true, '#i']);
  });

  it('is hot for a first import of an npm package, and for a JSON file', async (t) => {
    const { app, tab } = await runApp(t, browser(), { ...versioned(1), 'data.json': '[1]' });
    const code =
      'import sum from "lodash-es/sum"; import data from "./data.json"; window.version = sum(data) + 1;';
    assert.equal((await tab.update(() => app.write({ 'a.js': hot(code) }))).outcome, 'hot');
    assert.equal((await tab.update(() => app.write({ 'data.json': '[1, 2]' }))).outcome, 'hot');
    assert.equal(await tab.evaluate('version'), 4);
  });

  it('reloads with the chain when nobody accepts, and needs no inspector for either', async (t) => {
    const files = { ...versioned(1), 'main.js': 'import "./a.js"; import "./x.js"', 'x.js': 'window.x = 1' };
    const { app, server, tab } = await runApp(t, browser(), files);
    const plain = await AppPage.open(t, browser(), server.url, { agent: false });
    await plain.evaluate('window.survived = true');
    await tab.update(() => app.write({ 'a.js': versioned(2)['a.js'] }));
    await plain.until('version === 2 && survived');

    const update = await tab.update(() => app.write({ 'x.js': 'window.x = 2' }));
    assert.deepEqual([update.outcome, update.blockedBy], ['reload', [['/x.js', '/main.js']]]);
    await plain.until('x === 2 && !window.survived');
  });

  it('has importers wait for a top-level await, on re-runs too', async (t) => {
    const x = (value) =>
      `export let value; await new Promise((done) => setTimeout(done, 20)); value = ${value};`;
    const { app, tab } = await runApp(t, browser(), {
      'main.js': 'import "./a.js"',
      'a.js': hot('import { value } from "./x.js"; (window.seen ??= []).push(value);'),
      'x.js': x(1),
    });
    await tab.until('window.seen');
    await tab.update(() => app.write({ 'x.js': x(2) }));
    assert.deepEqual(await tab.evaluate('seen'), [1, 2]);
  });

  it('runs workers and WebAssembly, and starts a worker anew when its file is saved', async (t) => {
    const { app, tab } = await runApp(t, browser(), WORKERS_APP);
    assert.deepEqual(await tab.until('window.answers'), answersIn('development'));
    assert.equal((await tab.update(() => app.replace('lib/add.js', 'n +', 'n *'))).outcome, 'hot');
    await tab.until('window.answers.classic === 30');
  });

  it('reloads, and says why, when a re-run meets what a page can do only once', async (t) => {
    const { app, tab } = await runApp(t, browser(), {
      'main.js': hot('import "./el.js"'),
      'el.js': 'customElements.define("x-el", class extends HTMLElement { version = 1 })',
    });
    const { outcome, reason } = await tab.update(() => app.replace('el.js', '= 1', '= 2'));
    assert.equal(outcome, 'reload');
    assert.match(reason, /\/el\.js cannot run twice in one page.*"x-el" has already been used/);
    await tab.until('document.createElement("x-el").version === 2');
  });

  it('shows a re-run that throws at its source line, and recovers', async (t) => {
    const books =
      'interface Unused {}\n\nif (window.books) throw new Error("A collection with that name exists");\nwindow.books = [];';
    const { app, tab } = await runApp(t, browser(), {
      'main.js': 'import "./a.js"',
      'a.js': hot('import "./books.ts";'),
      'books.ts': books,
    });
    const { outcome, errors } = await tab.update(() => app.touch('books.ts'));
    assert.deepEqual(
      [outcome, errors[0].module, errors[0].location.file, errors[0].location.line],
      ['failed', '/books.ts', '/books.ts', 3],
    );
    assert.equal((await tab.update(() => app.write({ 'books.ts': 'window.books ??= [];' }))).outcome, 'hot');
  });

  it('shows a compile error as text over the running app, until the next good save', async (t) => {
    const { app, tab } = await runApp(t, browser(), versioned(1));
    app.write({ 'a.js': 'window.version = 2;\nimport "./<img src=x onerror=version=3>.js";' });
    const text = await tab.until(overlayText);
    assert.match(
      text,
      /\/a\.js:2:8\s+Cannot find module '\.\/<img src=x onerror=version=3>\.js'[^]*> 2 \| import/,
    );
    assert.equal(await tab.evaluate('version'), 1);

    assert.equal((await tab.update(() => app.write(versioned(4)))).outcome, 'hot');
    await tab.until(`!${overlayText} && version === 4`);
  });

  it('starts an app that was broken from the first, once it is mended', async (t) => {
    const { app, tab } = await runApp(t, browser(), { ...versioned(1), 'a.js': '(' });
    await tab.until(overlayText);
    app.write(versioned(2));
    await tab.until(`!${overlayText} && version === 2`);
  });

  it('updates under a CSP that forbids eval and inline styles', async (t) => {
    const csp = `<meta http-equiv="Content-Security-Policy" content="default-src 'self'">`;
    const { app, tab } = await runApp(t, browser(), {
      ...versioned(1),
      'index.html': csp + INDEX_HTML,
      'b.css': 'body { margin: 3px }',
    });
    assert.equal(
      (await tab.update(() => app.write({ 'a.js': hot('import "./b.css"; window.version = 2;') }))).outcome,
      'hot',
    );
    assert.deepEqual(await tab.evaluate('[version, getComputedStyle(document.body).margin]'), [2, '3px']);
  });
});

describe('the page ends on the newest code', () => {
  it('after saves in quick succession, also when an earlier one is slow to run', async (t) => {
    const { app, tab } = await runApp(t, browser(), versioned(0));
    app.write({
      'a.js': hot('await new Promise((done) => (window.finish = done)); window.version = "slow";'),
    });
    await tab.until('Boolean(window.finish)');
    for (let version = 1; version <= 20; version++) {
      app.write({ 'a.js': versioned(version)['a.js'] });
      await new Promise(setImmediate);
    }
    await tab.evaluate('finish()');
    await tab.until('version === 20');
    assert.deepEqual(new Set((await tab.runtime()).updates.map(({ outcome }) => outcome)), new Set(['hot']));
  });

  it('after a save while the socket is down', async (t) => {
    const app = new TempApp(t, versioned(1));
    const server = await serve(t, app);
    const line = { open: true, sockets: [] };
    const proxy = createServer((near) => {
      if (!line.open) return near.destroy();
      const far = connect(new URL(server.url).port, '127.0.0.1');
      line.sockets.push(
        near.on('error', () => {}),
        far.on('error', () => {}),
      );
      near.pipe(far).pipe(near);
    });
    t.after(() => proxy.close());
    const tab = await AppPage.open(t, browser(), await listenOnLoopback(proxy, 0));
    await tab.update(() => app.write(versioned(2)));

    line.open = false;
    line.sockets.forEach((socket) => socket.destroy());
    await until(async () => (await tab.runtime()).info.server === 'disconnected');
    app.write(versioned(3));
    await until(() => server.app.history.position.revision === 2);
    assert.equal((await tab.update(() => (line.open = true))).outcome, 'hot');
    assert.equal(await tab.evaluate('version'), 3);
  });

  it('after a restart of the server, which is given as the reason', async (t) => {
    const app = new TempApp(t, versioned(1));
    const first = await startDevServer(app.root, 0);
    const tab = await AppPage.open(t, browser(), first.url);
    await first.close();
    app.write(versioned(2));
    const update = await tab.update(() => serve(t, app, Number(new URL(first.url).port)));
    assert.deepEqual([update.reason, await tab.evaluate('version')], ['The dev server was restarted.', 2]);
  });
});
