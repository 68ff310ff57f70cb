import assert from 'node:assert/strict';
import { it } from 'node:test';
import { INDEX_HTML } from '../../../support/temp-app.js';

export const REACT_APP = {
  'index.html': INDEX_HTML.replace('main.js', 'main.jsx'),
  'main.jsx': `import { createRoot } from 'react-dom/client';
    import App from './App.jsx';
    createRoot(document.body.appendChild(document.createElement('div'))).render(<App />);`,
  'App.jsx': `import { useEffect, useState } from 'react';
    import { Label, shout } from './mixed.jsx';
    export default function App() {
      const [count, setCount] = useState(0);
      useEffect(() => {
        const timer = setInterval(() => {}, 1000);
        const onResize = () => {};
        addEventListener('resize', onResize);
        return () => { clearInterval(timer); removeEventListener('resize', onResize); };
      }, []);
      return <button onClick={() => setCount(count + 1)}><Label /> {shout('v0')} {count}</button>;
    }`,
  'mixed.jsx': `export function Label() { return 'one'; }
    export const shout = (text) => text.toUpperCase();`,
};

export function leaksSuite({ open, runtime }) {
  it('finds what each replaced instance left behind, at its line, and nothing that was undone', async (t) => {
    const running = await open(t, {
      'main.js': `import './leaky.js'; import './tidy.js';`,
      'leaky.js': `HOT.accept();
        addEventListener('resize', () => {});
        setInterval(() => {}, 1000);
        document.body.append(document.createElement('p'));`,
      'tidy.js': `HOT.accept();
        const timer = setInterval(() => {}, 1000);
        HOT.dispose(() => clearInterval(timer));`,
    });
    assert.deepEqual(await running.leaks(), []);
    await running.save('tidy.js');
    // Each save moves the code down, so a line is right only by the source map of its own instance.
    for (let save = 0; save < 3; save++)
      await running.save('leaky.js', (text) => `window.saved = ${save};\n${text}`);

    const found = (await running.leaks()).map(({ module, instance, kind, location }) => [
      module,
      instance,
      kind,
      location.file,
      location.line,
    ]);
    const planted = [1, 2, 3].flatMap((run) =>
      ['listener', 'interval', 'node'].map((kind, index) => [
        '/leaky.js',
        run,
        kind,
        '/leaky.js',
        run + index + 1,
      ]),
    );
    assert.deepEqual(found, planted);
  });

  it('shows the boundaries of React Fast Refresh, and no leak in a correct React app', async (t) => {
    const running = await open(t, REACT_APP, { react: true });
    const { tab } = running;
    const shows = (text) =>
      tab.until((wanted) => document.querySelector('button').textContent === wanted, text);
    await shows('one V0 0');
    await tab.page.click('button');

    const modules = await running.appModules();
    assert.deepEqual(
      ['/main.jsx', '/App.jsx', '/mixed.jsx'].map((id) => [modules[id].policy, modules[id].policySetBy]),
      [
        ['none', null],
        ['accept', 'React Fast Refresh'],
        runtime.reloadsWhenRefreshRefuses ? ['decline', 'React Fast Refresh'] : ['none', null],
      ],
    );

    for (const { registeredBy, location } of modules['/App.jsx'].disposeHandlers) {
      assert.equal(registeredBy, 'React Fast Refresh');
      assert.match(location.file, /App\.jsx|refresh/);
    }

    for (let save = 0; save < 3; save++) {
      const update = await running.save('App.jsx', (text) => text.replace(`v${save}`, `v${save + 1}`));
      assert.deepEqual([update.outcome, update.boundaries], ['hot', ['/App.jsx']]);
      await shows(`one V${save + 1} 1`);
    }
    assert.deepEqual(await running.leaks(), []);
    if (runtime.reloadsWhenRefreshRefuses) return;

    const mixed = await running.save('mixed.jsx', (text) => text.replace('one', 'two'));
    assert.deepEqual([mixed.outcome, mixed.changed, mixed.boundaries], ['hot', ['/mixed.jsx'], ['/App.jsx']]);
    await shows('two V3 1');
    assert.equal((await tab.call('rerun', '/mixed.jsx')).outcome, 'hot');

    assert.equal((await running.updates()).length, 5);
    assert.deepEqual(await running.leaks(), []);
    assert.deepEqual(tab.errors, []);
  });
}
