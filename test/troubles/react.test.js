import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { ownRuntime, rspack, vite, webpack } from '../e2e/bundlers/support/servers.js';
import {
  assertSound,
  click,
  mended,
  problem,
  reactApp,
  replacing,
  shows,
  useApps,
} from './support/troubles.js';

const apps = useApps();
const open = (t, runtime, files) => apps(t, runtime, reactApp(files), { react: true });

const counter = (declaration) => `import { useState } from 'react';
  ${declaration} {
    const [count, setCount] = useState(0);
    return <button onClick={() => setCount(count + 1)}>one {count}</button>;
  }`;
const PARENT = `import Counter from './Counter.jsx'; export default function App() { return <Counter />; }`;
const toTwo = replacing('one', 'two');

async function clickOnce(tab, text = 'one') {
  await shows(tab, `${text} 0`);
  await click(tab);
  await shows(tab, `${text} 1`);
}

for (const runtime of [vite, rspack, webpack, ownRuntime]) {
  describe(`React on ${runtime.kind}`, () => {
    it('names the export for which Fast Refresh refuses, and keeps state once that has moved', async (t) => {
      const value = runtime === vite ? '[5]' : '5';
      const app = counter('export default function App()');
      const running = await open(t, runtime, { 'App.jsx': `${app}\nexport const LIMIT = ${value};` });
      const { tab } = running;
      assert.match((await tab.call('predict', '/App.jsx')).reason, /its export “LIMIT” is not a component/);
      const { outcome, reason, suggestions } = await running.save('App.jsx');
      assert.deepEqual([outcome, suggestions], ['reload', []]);
      assert.match(reason, /LIMIT/);
      assert.match((await problem(tab, 'fast-refresh-refused', 'warning')).fix, /^Move LIMIT into a file/);

      await running.save('App.jsx', () => app);
      await running.reloadBy(() => tab.call('reload'));
      await clickOnce(tab);
      await running.save('App.jsx', toTwo);
      await shows(tab, 'two 1');
      await assertSound(tab);
    });

    it('says that an unnamed component lost its state, and no more once it has a name', async (t) => {
      const running = await open(t, runtime, {
        'App.jsx': PARENT,
        'Counter.jsx': counter('export default () =>'),
      });
      const { tab } = running;
      await clickOnce(tab);
      const { outcome } = await running.save('Counter.jsx', toTwo);
      await shows(tab, 'two 0');
      const { module, message } = await problem(tab, 'state-lost', 'warning');
      assert.deepEqual([outcome, module], ['hot', '/Counter.jsx']);
      assert.match(message, /it has no name/);

      await running.save('Counter.jsx', replacing('default () =>', 'default function Name()'));
      await mended(tab, 'state-lost');
      await running.reloadBy(() => tab.call('reload'));
      await clickOnce(tab, 'two');
      await running.save('Counter.jsx', replacing('two', 'three'));
      await shows(tab, 'three 1');
      await assertSound(tab);
    });

    it('tells a changed hook from a class as the reason for a remount', async (t) => {
      const running = await open(t, runtime, {
        'App.jsx': `import Counter from './Counter.jsx'; import Clock from './Clock.jsx';
          export default function App() { return <><Counter /><Clock /></>; }`,
        'Counter.jsx': counter('export default function Counter()'),
        'Clock.jsx': `import { Component } from 'react';
          export default class Clock extends Component { state = { time: 1 }; render() { return 'one'; } }`,
      });
      const { tab } = running;
      await clickOnce(tab);
      await running.save('Counter.jsx', replacing('const [count', 'useState(1); const [count'));
      const hooks = await problem(tab, 'state-lost', 'info');
      assert.match(hooks.message, /^React mounted Counter anew.*other hooks/);
      assert.match(hooks.evidence.join(), /were \[useState\], and are now \[useState, useState\]/);
      await running.save('Counter.jsx', toTwo);
      await mended(tab, 'state-lost');
      await running.save('Clock.jsx', replacing(`'one'`, `'two'`));
      assert.match((await problem(tab, 'state-lost', 'info')).message, /^React mounted Clock anew.*a class/);
    });

    it('finds the error that a render throws after the update, at its line, until it is mended', async (t) => {
      const running = await open(t, runtime, {
        'App.jsx': PARENT,
        'Counter.jsx': counter('export default function Counter()'),
      });
      const { tab } = running;
      await shows(tab, 'one 0');
      await running.save('Counter.jsx', replacing('{count}<', '{count.no.such}<'));
      // Our own runtime renders inside the update.
      const code = runtime === ownRuntime ? 'update-failed' : 'error-after-update';
      const { message, location, evidence } = await problem(tab, code, 'error');
      assert.deepEqual([location.file, location.line], ['/Counter.jsx', 4]);
      assert.match([message, ...evidence].join(), /reading 'such'.*nothing after it/);
      await running.save('Counter.jsx', replacing('count.no.such', 'count'));
      await shows(tab, 'one 0');
      assert.deepEqual(
        (await tab.runtime()).problems.filter(({ severity }) => severity !== 'info'),
        [],
      );
    });
  });
}

describe('React on Vite alone', () => {
  const name = (from) => `import { useContext } from 'react'; import { User } from '${from}';
    export default function Name() { return <p>one {useContext(User).name}</p>; }`;
  const app = (head = '') =>
    `${head} import Name from './Name.jsx'; export default function App() { return <Name />; }`;
  const main = (
    from,
  ) => `import { createRoot } from 'react-dom/client'; import App from './App.jsx'; import { User } from '${from}';
    createRoot(document.getElementById('root')).render(<User.Provider value={{ name: 'Ada' }}><App /></User.Provider>);`;
  const CONTEXT = `import { createContext } from 'react'; export const User = createContext(null);`;

  it('finds a context that a cycle has created again, and none once it has a file of its own', async (t) => {
    const running = await open(t, vite, {
      'main.jsx': main('./App.jsx'),
      'App.jsx': app(CONTEXT),
      'Name.jsx': name('./App.jsx'),
    });
    await shows(running.tab, 'one Ada');
    await running.save('Name.jsx', toTwo);
    const { module, message, evidence } = await problem(running.tab, 'context-created-again', 'error');
    assert.equal(module, '/App.jsx');
    assert.match(`${message} ${evidence}`, /created again.*Uncaught.*reading 'name'/);
    assert.equal(
      (await running.tab.runtime()).problems.filter(({ severity }) => severity === 'error').length,
      1,
    );

    const moved = await open(t, vite, {
      'user.js': CONTEXT,
      'main.jsx': main('./user.js'),
      'App.jsx': app(),
      'Name.jsx': name('./user.js'),
    });
    await shows(moved.tab, 'one Ada');
    await moved.save('Name.jsx', toTwo);
    await shows(moved.tab, 'two Ada');
    await assertSound(moved.tab);
  });

  it('keeps a second root in view after the reload that follows it', async (t) => {
    const main = `import { createRoot } from 'react-dom/client';
      function App() { return <p>one</p>; }
      createRoot(document.getElementById('root')).render(<App />);`;
    const running = await open(t, vite, { 'main.jsx': main });
    await shows(running.tab, 'one');
    assert.equal((await running.save('main.jsx', toTwo)).outcome, 'reload');
    const { message, module } = await problem(running.tab, 'second-root');
    assert.deepEqual(
      [module, message],
      ['/main.jsx', 'The update made a second React root on <div#root>, while the first was still mounted.'],
    );
  });

  it('names a constant whose value has changed', async (t) => {
    const running = await open(t, vite, {
      'App.jsx': `${counter('export default function App()')}\nexport const LIMIT = 5;`,
    });
    await shows(running.tab, 'one 0');
    await assertSound(running.tab);
    assert.equal((await running.save('App.jsx', replacing('5', '6'))).outcome, 'reload');
    assert.match((await problem(running.tab, 'fast-refresh-refused', 'warning')).message, /“LIMIT”/);
  });
});

describe('React without Fast Refresh', () => {
  it('goes on rendering the old component of a module that accepts', async (t) => {
    const running = await apps(t, webpack, {
      'main.js': `import { createElement } from 'react'; import { createRoot } from 'react-dom/client'; import App from './App.js';
        createRoot(document.body.appendChild(document.createElement('div'))).render(createElement(App));`,
      'App.js': `export default function App() { return 'one'; } HOT.accept();`,
    });
    await shows(running.tab, 'one');
    await running.save('App.js', toTwo);
    assert.equal((await problem(running.tab, 'stale-component', 'error')).module, '/App.js');
  });
});
