import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { AppPage, serve, useBrowser } from '../support/app-page.js';
import { TempApp } from '../support/temp-app.js';
import { until } from '../support/until.js';

const browser = useBrowser();

async function start(t) {
  const app = new TempApp(t).copy('test/fixtures/react-app');
  const tab = await AppPage.open(t, browser(), (await serve(t, app)).url);
  const shows = (text) => tab.until((wanted) => document.body.innerText.includes(wanted), text);
  await shows('Clicked 0');
  await tab.page.click('button');
  await shows('Clicked 1');
  return { app, tab, shows };
}

describe('React Fast Refresh', () => {
  it('accepts for modules of components, keeps their state, and says who accepted', async (t) => {
    const { app, tab, shows } = await start(t);
    const policies = (await tab.runtime()).modules
      .filter(({ origin }) => origin === 'app')
      .map(({ id, policy, policySetBy }) => [id, policy, policySetBy]);
    assert.deepEqual(policies, [
      ['/src/main.tsx', 'none', null],
      ['/src/App.tsx', 'accept', 'React Fast Refresh'],
      ['/src/Counter.tsx', 'accept', 'React Fast Refresh'],
      ['/src/useWidth.ts', 'none', null],
      ['/src/index.css', 'accept', null],
    ]);
    await tab.update(() => app.replace('src/Counter.tsx', 'Clicked', 'Pressed'));
    await shows('Pressed 1');

    // A hook more changes the component's signature, so React must start it afresh.
    await tab.update(() =>
      app.replace('src/useWidth.ts', 'useEffect(() =>', 'useState(0);\n  useEffect(() =>'),
    );
    await shows('Pressed 0');
    assert.deepEqual(tab.errors, []);
  });

  it('lets mixed exports bubble up, from the save that mixes them', async (t) => {
    const { app, tab, shows } = await start(t);
    app.write({
      'src/Counter.tsx': `${app.read('src/Counter.tsx').replace('Clicked', 'Mixed')}export const step = 1;`,
    });
    await shows('Mixed 1');
    assert.deepEqual((await tab.call('predict', '/src/Counter.tsx')).reruns, [
      '/src/Counter.tsx',
      '/src/App.tsx',
    ]);
    assert.equal((await tab.module('/src/App.tsx')).runs, 2);
  });

  it('passes a new component on through export *', async (t) => {
    const { app, tab, shows } = await start(t);
    app.write({ 'src/ui.ts': "export * from './Counter';" });
    await tab.update(() => app.replace('src/App.tsx', './Counter', './ui'));
    app.write({
      'src/Counter.tsx': `${app.read('src/Counter.tsx')}export const Icon = () => <i>An icon</i>;`,
    });
    await until(async () => (await tab.module('/src/ui.ts')).runs === 2);
    app.write({
      'src/App.tsx': app
        .read('src/App.tsx')
        .replace('{ Counter }', '{ Counter, Icon }')
        .replace('<Counter />', '<Counter /><Icon />'),
    });
    await shows('An icon');
    await shows('Clicked 1');
  });

  it('recovers from a render error with the next good save', async (t) => {
    const { app, tab, shows } = await start(t);
    const { outcome, errors } = await tab.update(() =>
      app.replace('src/Counter.tsx', '{count}\n', '{count.no.such}\n'),
    );
    assert.deepEqual(
      [outcome, errors[0].location.file, errors[0].location.line],
      ['failed', '/src/Counter.tsx', 8],
    );
    assert.equal(
      (await tab.update(() => app.replace('src/Counter.tsx', '{count.no.such}', '{count} again'))).outcome,
      'hot',
    );
    await shows('again');
  });

  it('shows no leak after twenty saves, and finds one that is planted', async (t) => {
    const { app, tab } = await start(t);
    app.write({
      'src/main.tsx': `import { createRoot } from 'react-dom/client'; import { flushSync } from 'react-dom'; import App from './App';
        const root = createRoot(document.getElementById('root')!);
        flushSync(() => root.render(<App />));
        module.hot.accept();
        module.hot.dispose(() => root.unmount());`,
    });
    await tab.until(async () => (await __HOTSCOPE__.predict('/src/main.tsx')).outcome === 'hot');
    const files = ['main.tsx', 'App.tsx', 'Counter.tsx', 'useWidth.ts'];
    for (let save = 0; save < 20; save++)
      assert.equal((await tab.update(() => app.touch(`src/${files[save % 4]}`))).outcome, 'hot');
    assert.deepEqual((await tab.runtime()).leaks, []);

    await tab.update(() =>
      app.replace('src/Counter.tsx', 'export function', 'setInterval(() => {}, 500);\nexport function'),
    );
    await tab.update(() => app.touch('src/Counter.tsx'));
    assert.deepEqual(
      (await tab.runtime()).leaks.map(({ module, kind, location }) => [module, kind, location.line]),
      [['/src/Counter.tsx', 'interval', 4]],
    );
  });
});
