import assert from 'node:assert/strict';
import { rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describe, it } from 'node:test';
import { vite, webpack } from '../e2e/bundlers/support/servers.js';
import { startProcess } from '../support/outside/server-process.js';
import { importPackage, PACKAGES } from './support/packages.js';
import {
  assertSound,
  click,
  pageFor,
  problem,
  replacing,
  shows,
  useApps,
  viteWith,
} from './support/troubles.js';

const open = useApps();
const toTwo = replacing('>one', '>two');

/** A framework's own command line, on an app that has all of packages.json. */
function framework(runtime, command, ...flags) {
  return {
    ...runtime,
    serve(app) {
      for (const path of ['index.html', '../node_modules']) rmSync(app.path(path));
      symlinkSync(join(PACKAGES, 'node_modules'), app.path('../node_modules'), 'junction');
      return startProcess(app, (port) => [
        join(PACKAGES, 'node_modules', command),
        'dev',
        '--port',
        port,
        ...flags,
      ]);
    },
  };
}

describe('TanStack Router', () => {
  it('updates a route file in place, as predicted, with no warning', async (t) => {
    const tanstack = viteWith(['@tanstack/react-router', 'react', 'react-dom'], async () => [
      (await importPackage('@tanstack/router-plugin/vite')).tanstackRouter({ target: 'react' }),
      (await import('@vitejs/plugin-react')).default(),
    ]);
    const running = await open(t, tanstack, {
      'index.html': pageFor('src/main.tsx'),
      'src/main.tsx': `import { createRouter, RouterProvider } from '@tanstack/react-router'; import { createRoot } from 'react-dom/client';
        import { routeTree } from './routeTree.gen';
        createRoot(document.getElementById('root')!).render(<RouterProvider router={createRouter({ routeTree })} />);`,
      'src/routes/__root.tsx': `import { createRootRoute } from '@tanstack/react-router'; export const Route = createRootRoute();`,
      'src/routes/index.tsx': `import { createFileRoute } from '@tanstack/react-router'; import { useState } from 'react';
        export const Route = createFileRoute('/')({ component: Home });
        function Home() { const [count, set] = useState(0); return <button onClick={() => set(count + 1)}>one {count}</button>; }`,
    });
    const { tab } = running;
    await click(tab);
    const predicted = await tab.call('predict', '/src/routes/index.tsx');
    const update = await running.save('src/routes/index.tsx', toTwo);
    await shows(tab, 'two');
    assert.deepEqual([predicted.outcome, predicted.warnings, update.outcome], ['hot', [], 'hot']);
    assert.deepEqual((await tab.module('/src/routes/index.tsx')).warnings, []);
    await assertSound(tab);
  });
});

describe('Astro', () => {
  it('names the .astro file for which it reloads', async (t) => {
    const running = await open(t, framework(vite, 'astro/bin/astro.mjs', '--host', '127.0.0.1'), {
      'package.json': '{ "type": "module" }',
      'astro.config.mjs': `import hotscope from 'hotscope/vite';
        export default { devToolbar: { enabled: false }, vite: { plugins: [hotscope()], server: { fs: { strict: false } } } };`,
      'src/pages/index.astro': `<html><head><link rel="icon" href="data:," /></head><body><p>one</p><script>import '../hello.js';</script></body></html>`,
      'src/hello.js': `document.title = 'Hello';`,
    });
    const { outcome, changed, reason } = await running.save('src/pages/index.astro', toTwo);
    await shows(running.tab, 'two');
    assert.deepEqual([outcome, changed], ['reload', ['/src/pages/index.astro']]);
    assert.match(reason, /astro asked for a reload \d+ ms after \/src\/pages\/index\.astro was saved/);
  });
});

describe('Next on webpack', () => {
  it('records the reload that it makes after a render has thrown, with the error and the caller', async (t) => {
    const next = framework(webpack, 'next/dist/bin/next', '--webpack', '--hostname', '127.0.0.1');
    const running = await open(t, next, {
      'package.json': '{}',
      'next.config.js': `const { HotscopePlugin } = require('hotscope/webpack');
        module.exports = { devIndicators: false, webpack: (config) => (config.plugins.push(new HotscopePlugin()), config) };`,
      'app/layout.jsx': `export default function Layout({ children }) { return <html><body>{children}</body></html>; }`,
      'app/page.jsx': `import Counter from './Counter.jsx'; export default function Page() { return <Counter />; }`,
      'app/Counter.jsx': `'use client'; import { useState } from 'react';
        export default function Counter() { const [count, set] = useState(0); return <button onClick={() => set(count + 1)}>one {count}</button>; }`,
    });
    const { tab } = running;
    await tab.until(
      () => (document.querySelector('button').click(), !document.body.innerText.includes('one 0')),
    );
    await running.reloadBy(async () =>
      running.app.replace('app/Counter.jsx', '{count}<', '{count && count.no.such}<'),
    );
    const reload = (await running.updates()).findLast(({ outcome }) => outcome === 'reload');
    assert.match(reload.reason, /^A script reloaded the page: .*next.*Counter\.jsx.*reading 'such'/);
    await problem(tab, 'reload-from-script', 'warning');
  });
});
