import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { connected, RunningApp } from '../e2e/bundlers/support/running-app.js';
import { ownRuntime, rspack, vite, webpack } from '../e2e/bundlers/support/servers.js';
import { AppPage } from '../support/app-page.js';
import { listen } from '../support/http.js';
import { eventually } from '../support/until.js';
import {
  assertSound,
  codeOf,
  mended,
  problem,
  reactApp,
  replacing,
  shows,
  useApps,
} from './support/troubles.js';

const open = useApps();
const toTwo = replacing('one', 'two');

const ELEMENT = `class Card extends HTMLElement { connectedCallback() { this.textContent = 'one'; } }`;
const USES_ELEMENT = `import './el.js'; document.body.innerHTML = '<x-card></x-card>';`;

for (const runtime of [vite, rspack, webpack, ownRuntime]) {
  describe(`plain modules on ${runtime.kind}`, () => {
    it('have a trail from the save to the screen', async (t) => {
      const running = await open(t, runtime, {
        'main.js': `import './view.js';`,
        'view.js': `document.body.textContent = 'one'; HOT.accept(); HOT.dispose(() => {});`,
      });
      const before = Date.now();
      await running.save('view.js', toTwo);
      await eventually(async () => {
        const [{ trail }] = await running.updates();
        assert.deepEqual(Object.keys(trail).sort(), [
          'compiled',
          'disposed',
          'fetched',
          're-run',
          'rendered',
          'saved',
          'sent',
        ]);
        const times = ['saved', 'sent', 'fetched', 're-run'].map((stage) => trail[stage]);
        assert.deepEqual(times, times.toSorted());
        // A file's time comes from a coarser clock.
        assert.ok(trail.saved > before - 50 && trail.rendered <= Date.now());
      });
    });

    it('leave an importer with the old export, but only one that it takes and that has changed', async (t) => {
      const running = await open(t, runtime, {
        'main.js': `import { word, size } from './word.js'; import './other.js'; setInterval(() => (document.body.textContent = word + size), 20);`,
        'other.js': `import './word.js'; export {};`,
        'word.js': `export const word = 'one', size = 1, unused = 'a'; HOT.accept();`,
      });
      const { tab } = running;
      await running.save('word.js', replacing(`'a'`, `'b'`));
      await assertSound(tab);
      await running.save('word.js', toTwo);
      const { message, fix } = await problem(tab, 'stale-exports', 'error');
      assert.equal(message, '/main.js keeps the old “word” of /word.js.');
      assert.equal((await tab.runtime()).problems.length, 1);
      await running.save('word.js');
      await problem(tab, 'stale-exports');
      await running.save('word.js', replacing('two', 'one'));
      await mended(tab, 'stale-exports');

      assert.match(fix, /^Take the accept\(\) out of \/word\.js/);
      await running.save('word.js', replacing(`${runtime.hot}.accept();`, ''));
      await running.save('word.js', toTwo);
      await shows(tab, 'two1');
      await assertSound(tab);
    });

    it('leave an importer with the old store', async (t) => {
      const running = await open(t, runtime, {
        'main.js': `import { store } from './store.js'; window.store = store;`,
        'store.js': `export const store = { subscribe() {}, state: 'one' }; HOT.accept();`,
      });
      await running.save('store.js', toTwo);
      assert.match(
        (await problem(running.tab, 'store-created-again', 'error')).message,
        /“store” now exists twice/,
      );
    });

    it('are foreseen to throw if they define an element, and reload once they decline', async (t) => {
      const running = await open(t, runtime, {
        'main.js': `${USES_ELEMENT} HOT.accept();`,
        'el.js': `${ELEMENT} customElements.define('x-card', Card);`,
      });
      const { tab } = running;
      const { outcome, warnings, reason } = await tab.call('predict', '/el.js');
      assert.deepEqual([outcome, warnings.length, reason.endsWith(warnings[0])], ['hot', 1, true]);
      assert.match(warnings[0], /defines the element <x-card>, which can be done only once/);

      const fix = codeOf(await problem(tab, 'rerun-unsafe', 'warning'));
      const mendedApp = await open(t, runtime, {
        'main.js': running.app.read('main.js'),
        'el.js': `${running.app.read('el.js')}\n${fix}`,
      });
      assert.equal((await mendedApp.tab.call('predict', '/el.js')).outcome, 'reload');
      assert.equal((await mendedApp.save('el.js', toTwo)).outcome, 'reload');
      await shows(mendedApp.tab, 'two');
      await assertSound(mendedApp.tab);
      assert.deepEqual(mendedApp.tab.errors, []);
    });

    it('keep the old class of an element that they define only once', async (t) => {
      const running = await open(t, runtime, {
        'main.js': `${USES_ELEMENT} HOT.accept();`,
        'el.js': `${ELEMENT} if (!customElements.get('x-card')) customElements.define('x-card', Card);`,
      });
      assert.match((await problem(running.tab, 'rerun-unsafe')).message, /leaves the old class in use/);
      await running.save('el.js', toTwo);
      assert.match(
        (await problem(running.tab, 'stale-element', 'error')).message,
        /^<x-card> keeps its old class/,
      );
    });

    it('are offered an accept() only where that is safe, and it then works', async (t) => {
      const running = await open(t, runtime, {
        'main.js': `${USES_ELEMENT} import './title.js'; import './ticker.js'; import { word } from './word.js'; window.word = word;`,
        'el.js': `${ELEMENT} customElements.define('x-card', Card);`,
        'title.js': `document.title = 'one';`,
        'ticker.js': `const timer = setInterval(() => {}, 1000);`,
        'word.js': `export const word = 'one';`,
      });
      const { tab } = running;
      const adviceFor = async (name) => {
        const { suggestions } = await running.save(name);
        return {
          places: suggestions.map(({ module }) => module),
          found: await problem(tab, 'not-accepted', 'info'),
        };
      };
      const [element, word, ticker] = [
        await adviceFor('el.js'),
        await adviceFor('word.js'),
        await adviceFor('ticker.js'),
      ];
      assert.deepEqual([element.places, word.places, ticker.places], [[], [], []]);
      assert.match(element.found.fix, /cannot run twice/);
      assert.match(word.found.evidence.join(), /would keep its old word/);
      assert.match(ticker.found.fix, /^First give \/ticker\.js a dispose handler/);

      await running.save('ticker.js', (text) => `${text}\nHOT.dispose(() => clearInterval(timer));`);
      const tidied = await problem(tab, 'not-accepted');
      await running.save('ticker.js', (text) => `${text}\n${codeOf(tidied)}`);
      const title = await adviceFor('title.js');
      assert.deepEqual(title.places, ['/title.js']);
      await running.save('title.js', (text) => `${text}\n${codeOf(title.found)}`);
      assert.deepEqual(
        [(await running.save('title.js', toTwo)).outcome, (await running.save('ticker.js')).outcome],
        ['hot', 'hot'],
      );
      assert.deepEqual([await tab.evaluate('document.title'), await running.leaks()], ['two', []]);
      await assertSound(tab);
    });

    it('are not offered an accept() where they create a root, which would make a second', async (t) => {
      const running = await open(
        t,
        runtime,
        reactApp({ 'App.jsx': `export default function App() { return <p>one</p>; }` }),
        { react: true },
      );
      const { tab } = running;
      await shows(tab, 'one');
      assert.deepEqual((await running.save('main.jsx')).suggestions, []);
      assert.match(
        (await problem(tab, 'not-accepted')).evidence.join(),
        /creates a React root on <div#root>/,
      );

      await running.save('main.jsx', (text) => `${text}\nHOT.accept();`);
      await shows(tab, 'one');
      assert.equal((await running.save('main.jsx')).outcome, 'hot');
      assert.equal((await problem(tab, 'second-root', 'error')).module, '/main.jsx');
    });

    it('are blamed for the errors and failed requests that are new, and not for the usual ones', async (t) => {
      const running = await open(t, runtime, {
        'main.js': `import './view.js';`,
        'view.js': `HOT.accept(); Promise.reject(new Error('Always')); fetch('/always.json', { headers: { accept: 'application/json' } }).then((answer) => answer.text());`,
      });
      const { tab } = running;
      await tab.until(() =>
        performance.getEntriesByType('resource').some(({ name }) => name.endsWith('always.json')),
      );
      await running.save('view.js');
      await assertSound(tab);
      await running.save('view.js', (text) => text.replace('Always', 'New').replace('always', 'new'));
      assert.match(
        (await problem(tab, 'error-after-update', 'error')).message,
        /the page threw: Error: New$/,
      );
      assert.match(
        (await problem(tab, 'request-failed-after-update', 'warning')).message,
        /\/new\.json got 404/,
      );
    });
  });
}

describe('one file under two addresses, on Vite', () => {
  it("is found where a backend's HTML names a module that is imported too", async (t) => {
    const files = {
      'main.js': `import './view.js'; export const name = 'app'; window.starts = (window.starts ?? 0) + 1;`,
      'view.js': `import { name } from './main.js'; window.show = () => name; HOT.accept();`,
    };
    const running = await RunningApp.serve(t, vite, files, { config: { server: { cors: true } } });
    const scripts = ['@vite/client', 'main.js'].map(
      (path) => `<script type="module" src="${running.server.url}${path}"></script>`,
    );
    const backend = await listen(t, (_, response) =>
      response.setHeader('Content-Type', 'text/html').end(scripts.join('')),
    );
    const tab = (running.tab = await AppPage.open(t, open.browser(), backend));
    await connected(tab);
    await assertSound(tab);
    await running.save('view.js');
    await running.reloadBy(() => tab.call('reload'));
    assert.equal(await tab.evaluate('starts'), 2);
    const { message, fix } = await problem(tab, 'two-addresses', 'error');
    assert.match(
      message,
      /^\/main\.js runs twice in this page, under the addresses \/main\.js\?t=\d+ and \/main\.js\.$/,
    );

    assert.match(fix, /^Let no module import \/main\.js/);
    await running.save('view.js', () => `window.show = () => 'app'; HOT.accept();`);
    await running.reloadBy(() => tab.call('reload'));
    assert.equal(await tab.evaluate('starts'), 1);
    await assertSound(tab);
  });

  it('is found where an import adds a query', async (t) => {
    const { tab } = await open(t, vite, {
      'main.js': `import './state.js'; import './state.js?fresh';`,
      'state.js': 'export const items = [];',
    });
    assert.match((await problem(tab, 'two-addresses')).message, /\/state\.js and \/state\.js\?fresh/);
  });
});
