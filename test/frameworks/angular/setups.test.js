import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { useFramework } from '../support/comparison.js';
import { LISTED, shopWith } from './shop.js';

const open = useFramework();

const ADDED = ['/src/app/old-store.ts', '/src/app/title.ts'];
const MAIN_ON_SERVER = `
import { bootstrapApplication, type BootstrapContext, provideClientHydration } from '@angular/platform-browser';
import { provideRouter } from '@angular/router';
import { provideServerRendering } from '@angular/ssr';
import { App } from './app/app';
import { routes } from './app/app.routes';

const providers = [provideRouter(routes), provideClientHydration(), provideServerRendering()];
export default (context: BootstrapContext) => bootstrapApplication(App, { providers }, context);
`;

function editJson(app, name, edit) {
  const json = JSON.parse(app.read(name));
  edit(json);
  app.write({ [name]: JSON.stringify(json) });
}

function buildWith(app, options) {
  editJson(app, 'angular.json', ({ projects }) =>
    Object.assign(projects.shop.architect.build.options, options),
  );
}

function provide(app, provider, from) {
  app.replace('src/main.ts', 'import', `import { ${provider} } from '${from}';\nimport`);
  app.replace('src/main.ts', 'providers: [', `providers: [${provider}(), `);
}

describe('Angular CLI in other setups', () => {
  it('with zone.js, server-side rendering, baseHref and path aliases', async (t) => {
    const prepare = (app) => {
      buildWith(app, {
        polyfills: ['zone.js'],
        baseHref: '/shop/',
        server: 'src/main.server.ts',
        ssr: true,
        security: { allowedHosts: ['127.0.0.1'] },
      });
      provide(app, 'provideZoneChangeDetection', '@angular/core');
      provide(app, 'provideClientHydration', '@angular/platform-browser');
      editJson(app, 'tsconfig.json', ({ compilerOptions }) => {
        compilerOptions.paths = { '@app/*': ['./src/app/*'], '@money': ['./src/money.ts'] };
      });
      app.write({ 'src/main.server.ts': MAIN_ON_SERVER, 'src/money.ts': "export * from './app/price';" });
      app.replace('src/app/app.routes.ts', './offers', '@app/offers');
      app.replace('src/app/basket/basket.ts', './basket-store', '@app/basket/basket-store');
      app.replace('src/app/offers/offers.ts', "{ formatPrice } from '../price'", "* as money from '@money'");
      app.replace('src/app/offers/offers.ts', 'formatPrice(', 'money.formatPrice(');
      // A default export, and a second export of one name in the same bundle.
      app.write({
        'src/app/title.ts': "export default { text: 'Help' };",
        'src/app/old-store.ts': 'export class BasketStore {}',
      });
      app.replace(
        'src/app/app.routes.ts',
        '\n',
        "\nimport { BasketStore } from '@app/old-store';\nimport title from '@app/title';\n",
      );
      app.replace('src/app/app.routes.ts', "'help',", "'help', title: title.text, providers: [BasketStore],");
    };
    const ready = (tab) =>
      tab.until(
        () => !!globalThis.Zone && !document.querySelector('[ngh]') && !!document.querySelector('aside'),
      );
    const shop = await open(t, shopWith([], { path: '/shop/', prepare, ready }));
    assert.ok(await shop.tab.evaluate(() => !!document.querySelector('[ng-server-context]')));

    const scriptsOf = async (name) =>
      (await shop.tab.module(`/src/app/${name}`)).imports.filter((id) => id.endsWith('.ts'));
    assert.deepEqual(await scriptsOf('app.routes.ts'), [...ADDED, '/src/app/offers/offers.ts']);
    assert.deepEqual(await scriptsOf('basket/basket.ts'), [
      '/src/app/price.ts',
      '/src/app/basket/basket-store.ts',
    ]);
    assert.deepEqual(await scriptsOf('offers/offers.ts'), ['/src/app/price.ts', '/src/app/offers/badge.ts']);
    await shop.assertAllRight({ listed: [...LISTED, ...ADDED] });

    await t.test('names the file of an undo, which brings back a bundle of the past', async () => {
      const id = '/src/app/offers/offers.html';
      for (const [before, after] of [
        ['Apples', 'Pears'],
        ['Pears', 'Apples'],
      ]) {
        const { outcome, changed } = await shop.tab.update(() => shop.app.replace(id, before, after));
        assert.deepEqual([outcome, changed], ['hot', [id]]);
      }
    });
  });

  it('with hashes in the names of its minified output', async (t) => {
    const prepare = (app) => buildWith(app, { outputHashing: 'all', optimization: true });
    const shop = await open(t, shopWith([], { prepare }));
    for (const id of ['/src/styles.scss', '/src/app/app.html', '/src/app/offers/offers.ts'])
      await shop.assertSaveRight(id, { runtime: 'vite' });
    await shop.assertUnchanged();
  });
});
