import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { connected, RunningApp } from '../e2e/bundlers/support/running-app.js';
import { ownRuntime, rspack, vite, webpack } from '../e2e/bundlers/support/servers.js';
import { AppPage } from '../support/app-page.js';
import { importPackage } from './support/packages.js';
import { startProxy } from './support/proxy.js';
import { assertSound, configOf, problem, replacing, shows, useApps } from './support/troubles.js';
import { devServer6 } from './support/webpack-servers.js';

const open = useApps();

const VIEW = {
  'main.js': `import './view.js';`,
  'view.js': `document.body.textContent = 'one'; HOT.accept();`,
};

describe('a reload from outside the graph, on Vite', () => {
  it('names the package that was bundled late, which the fix prevents', async (t) => {
    const files = {
      'main.js': `import 'react'; const name = 'lazy'; window.load = () => import(/* @vite-ignore */ './' + name + '.js');`,
      'lazy.js': `import sum from 'lodash-es/sum.js'; import 'react-dom/client'; document.body.textContent = sum([1, 2]);`,
    };
    const running = await open(t, vite, files);
    await running.reloadBy(() => running.tab.evaluate('void load()'));
    const found = await problem(running.tab, 'dependency-bundled-late', 'warning');
    assert.deepEqual(configOf(found).optimizeDeps.include.sort(), ['lodash-es/sum.js', 'react-dom/client']);
    assert.match((await running.updates()).at(-1).reason, /lodash-es\/sum\.js/);

    const mended = await open(t, vite, files, { config: configOf(found) });
    await mended.tab.evaluate('load()');
    await assertSound(mended.tab);
    assert.deepEqual(await mended.updates(), []);
  });

  it('names the saved file and the plugin, in the config or from a package', async (t) => {
    const blade = {
      name: 'php-views',
      handleHotUpdate({ file, server }) {
        if (file.endsWith('.php')) server.ws.send({ type: 'full-reload' });
      },
    };
    const { default: fullReload } = await importPackage('vite-plugin-full-reload');
    const withPlugins = {
      ...vite,
      serve: (app) =>
        vite.serve(app, {
          config: { plugins: [blade, fullReload('*.twig', { root: app.root, log: false })] },
        }),
    };
    const running = await open(t, withPlugins, { ...VIEW, 'views/home.php': '', 'page.twig': '' });
    for (const [file, name] of [
      ['views/home.php', 'php-views'],
      ['page.twig', 'vite-plugin-full-reload'],
    ]) {
      const { outcome, changed, reason } = await running.save(file);
      assert.deepEqual([outcome, changed], ['reload', [`/${file}`]]);
      assert.match(
        reason,
        new RegExp(`^The plugin ${name} asked for a reload \\d+ ms after /${file} was saved`),
      );
      assert.equal((await problem(running.tab, 'reload-from-server', 'info')).message, reason);
    }
    assert.equal((await running.updates()).length, 2);
  });

  it('names .env and tsconfig.json', async (t) => {
    const running = await RunningApp.serve(t, vite, { ...VIEW, '.env': 'VITE_A=1', 'tsconfig.json': '{}' });
    running.tab = await running.openTab(open.browser());
    const env = await running.save('.env', replacing('1', '2'));
    assert.deepEqual(
      [env.changed, env.reason],
      [['/.env'], '/.env was saved, and the dev server restarted to read it.'],
    );
    const config = await running.save('tsconfig.json', () => '{ "compilerOptions": {} }');
    assert.deepEqual(
      [config.outcome, config.changed, config.cause.kind],
      ['reload', ['/tsconfig.json'], 'config-file'],
    );
  });

  it('does not call a dropped socket a restart', async (t) => {
    const running = await RunningApp.serve(t, vite, VIEW);
    const proxy = await startProxy(t, running.server.url, { passesSockets: true });
    running.tab = await AppPage.open(t, open.browser(), proxy.url);
    await connected(running.tab);
    await running.reloadBy(async () => proxy.dropSockets());
    assert.match(
      (await problem(running.tab, 'socket-dropped', 'warning')).message,
      /while that server kept running/,
    );
    assert.doesNotMatch((await running.updates())[0].reason, /restarted/);
  });
});

describe('a wrong public path', () => {
  for (const runtime of [webpack, rspack]) {
    it(`is told by the address that got 404 on ${runtime.kind}`, async (t) => {
      const config = {
        output: { publicPath: '/assets/', filename: 'bundle.js' },
        devServer: { devMiddleware: { publicPath: '/' } },
      };
      const running = await open(t, runtime, VIEW, { config });
      const { outcome, reason } = await running.save('view.js');
      assert.equal(outcome, 'reload');
      assert.match(reason, /\/assets\/main\.\w+\.hot-update\.json, which got 404/);
      assert.match((await problem(running.tab, 'update-not-found', 'warning')).fix, /output\.publicPath/);
    });
  }

  it('is told by its answer where the server answers every address with the page', async (t) => {
    const anyAddress = (middlewares) => [...middlewares, (_, response) => response.end('<!doctype html>')];
    const config = {
      output: { publicPath: '/assets/', filename: 'bundle.js' },
      devServer: { devMiddleware: { publicPath: '/' }, setupMiddlewares: anyAddress },
    };
    const running = await open(t, webpack, VIEW, { config });
    assert.equal((await running.save('view.js')).outcome, 'reload');
    assert.match((await problem(running.tab, 'update-not-found', 'warning')).message, /other than JSON/);
  });
});

describe('webpack-dev-server 6', () => {
  it('reloads, with the chain, when nobody accepts', async (t) => {
    const running = await open(t, devServer6, {
      ...VIEW,
      'main.js': `import './view.js'; import './x.js';`,
      'x.js': '',
    });
    assert.equal((await running.save('view.js')).outcome, 'hot');
    assert.equal((await running.tab.call('predict', '/x.js')).outcome, 'reload');
    const { outcome, blockedBy } = await running.save('x.js');
    assert.deepEqual(
      [outcome, blockedBy, (await running.updates()).length],
      ['reload', [['/x.js', '/main.js']], 2],
    );
  });
});

describe('a reload that no runtime announces', () => {
  for (const runtime of [ownRuntime, vite, webpack]) {
    it(`is recorded with its caller, and the error before it, on ${runtime.kind}`, async (t) => {
      const running = await open(t, runtime, {
        ...VIEW,
        'main.js': `import './view.js';\naddEventListener('error', function recover() { location.reload(); });`,
      });
      const { tab } = running;
      const throwsOnce = `if (performance.getEntriesByType('navigation')[0].type !== 'reload') setTimeout(() => { throw new Error('No title'); }, 30);`;
      await running.reloadBy(async () =>
        running.app.write({ 'view.js': `${running.app.read('view.js')}\n${throwsOnce}` }),
      );
      const [update, reload] = await running.updates();
      assert.deepEqual([update.outcome, reload.outcome, reload.changed], ['hot', 'reload', ['/view.js']]);
      assert.match(reload.reason, /^A script reloaded the page: recover in .*No title$/);
      await problem(tab, 'reload-from-script', 'warning');
      assert.match(
        (await tab.call('predict', '/view.js')).warnings[0],
        /predicted “hot” and ended as “reload”/,
      );

      await running.reloadBy(() => tab.page.reload());
      assert.match((await running.updates())[2].reason, /^The browser reloaded the page/);
      await running.reloadBy(() => tab.evaluate('location.href = location.href'));
      assert.match((await running.updates())[3].reason, /^A script reloaded the page: code without a file/);
      await shows(tab, 'one');
      await assertSound(tab);
    });
  }
});
