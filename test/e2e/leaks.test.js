import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { AppPage, runApp, serve, useBrowser } from '../support/app-page.js';
import { TempApp } from '../support/temp-app.js';
import { until } from '../support/until.js';

// The kinds of leaks and of false alarms are in test/agent/leaks.test.js. These need real saves or the debugger.

const browser = useBrowser();

describe('leaks', () => {
  it('are absent from the Lit example after twenty saves, but for the planted one', async (t) => {
    const app = new TempApp(t).copy('examples');
    const tab = await AppPage.open(t, browser(), `${(await serve(t, app)).url}#stats`);
    await tab.until('Boolean(document.querySelector("meter"))');
    await tab.evaluate('location.hash = "shelf"');
    const files = [
      'app.ts',
      'books.ts',
      'pages/shelf.ts',
      'pages/stats.ts',
      'locales/en.ts',
      'report-errors.ts',
      'libs/translations.ts',
    ];
    for (let save = 0; save < 20; save++)
      assert.equal((await tab.update(() => app.touch(files[save % files.length]))).outcome, 'hot');
    assert.deepEqual((await tab.runtime()).leaks, []);

    for (let save = 0; save < 3; save++) await tab.update(() => app.touch('shortcuts.ts'));
    const leaks = (await tab.runtime()).leaks.map(
      ({ module, instance, location }) => `${module} ${instance} ${location.line}`,
    );
    assert.deepEqual(leaks, ['/shortcuts.ts 1 10', '/shortcuts.ts 2 10', '/shortcuts.ts 3 10']);
  });

  it('include a socket, until it closes', async (t) => {
    const open =
      'window.socket = new WebSocket(`ws://${location.host}/@hotscope/socket?token=SECRET`); module.hot.accept();';
    const { app, tab } = await runApp(t, browser(), { 'main.js': open });
    await tab.update(() => app.write({ 'main.js': 'module.hot.accept();' }));
    const [leak] = (await tab.runtime()).leaks;
    assert.match(`${leak.kind} ${leak.label}`, /^socket WebSocket ws:.*\/socket$/);
    await tab.evaluate('socket.close()');
    assert.deepEqual((await tab.runtime()).leaks, []);
  });

  it('are watched for without keeping anything alive', async (t) => {
    const main = `
      import { Subject } from 'rxjs'; import $ from 'jquery';
      window.references = [];
      (function start() {
        const [node, target, listener] = [document.body.appendChild(document.createElement('p')), new EventTarget(), () => node];
        const [observer, controller] = [new MutationObserver(listener), new AbortController()];
        observer.observe(node, { childList: true });
        node.addEventListener('x', listener, { once: true, signal: controller.signal });
        target.addEventListener('x', listener);
        addEventListener('x', listener);
        removeEventListener('x', listener);
        clearInterval(setInterval(listener, 500));
        const subject = new Subject();
        subject.subscribe(listener);
        $(node).on('x', listener);
        node.remove();
        references.push(...[node, target, listener, observer, controller, subject].map((each) => new WeakRef(each)));
      })();`;
    const { tab } = await runApp(t, browser(), { 'main.js': main });
    const session = await tab.page.createCDPSession();
    await until(async () => {
      await session.send('HeapProfiler.collectGarbage');
      return tab.evaluate('references.length === 6 && references.every((reference) => !reference.deref())');
    });
  });
});

describe('hotscope/hot', () => {
  const library = `import { acceptCaller, disposeWithCaller } from 'hotscope/hot';
    window.live = new Set();
    export function register(name) { const entry = { name }; live.add(entry); acceptCaller(); return disposeWithCaller(() => live.delete(entry)); }`;

  it('undoes for the module that called, and accepts for it only if it exports nothing', async (t) => {
    const use = (name) => `import { register } from './library.js'; register('${name}');`;
    const { app, tab } = await runApp(t, browser(), {
      'main.js':
        'import "./first.js"; import "./exporting.js"; import "./late.js"; import "./common.js"; import { register } from "./library.js"; window.register = register;',
      'library.js': library,
      'first.js': use('first'),
      'exporting.js': `${use('exporting')} export const a = 1;`,
      'late.js': `import "./waits.js"; ${use('late')}`,
      'waits.js': 'await new Promise((done) => setTimeout(done));',
      'common.js': 'require("./library.js").register("common"); module.exports = () => {};',
    });
    await tab.until('Boolean(window.register)');
    for (const name of ['first.js', 'late.js'])
      assert.equal((await tab.update(() => app.touch(name))).outcome, 'hot');
    assert.deepEqual(await tab.evaluate('[...live].map(({ name }) => name).sort()'), [
      'common',
      'exporting',
      'first',
      'late',
    ]);
    for (const id of ['/exporting.js', '/common.js']) assert.equal((await tab.module(id)).policy, 'none');
    assert.equal(await tab.evaluate('register("from an event")'), false);
  });
});
