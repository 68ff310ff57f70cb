import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { RunningApp } from '../../e2e/bundlers/support/running-app.js';
import { vite, withoutPlugin } from '../../e2e/bundlers/support/servers.js';
import { runCli } from '../../support/cli.js';
import { until } from '../../support/until.js';
import { useFramework } from '../support/comparison.js';
import { LISTED, shopWith } from './shop.js';

const open = useFramework();

const openShop = (t, flags, options) => open(t, shopWith(flags, options));

describe('Angular CLI', () => {
  it('predicts and records each save', async (t) => {
    const shop = await openShop(t);
    await shop.assertAllRight({ listed: LISTED, unlisted: ['/src/index.html'] });
    // The first save of a global stylesheet after one of a script reloads, and the second does not.
    await shop.save('/src/main.ts');
    for (const outcome of ['reload', 'hot']) {
      const { prediction, happened } = await shop.save('/src/styles.scss');
      assert.deepEqual([prediction.outcome, happened], [outcome, outcome]);
    }

    // The page has not loaded it, and its mark is in its inline template.
    const ofTemplate = await shop.save('/src/app/help.ts');
    assert.deepEqual(
      ofTemplate.records.map(({ outcome, changed }) => [outcome, changed]),
      [['ignored', ['/src/app/help.ts']]],
    );
    shop.edit = (_, text) => `${text}console.debug('help');\n`;
    const ofCode = await shop.save('/src/app/help.ts');
    assert.deepEqual([ofCode.prediction.outcome, ofCode.happened], ['reload', 'reload']);
  });

  it('explains what it does, under a base path', async (t) => {
    const shop = await openShop(t, ['--serve-path', '/shop/'], {
      path: '/shop/',
      files: {
        'src/index.html':
          '<!doctype html><head><base href="/shop/"><link rel="icon" href="data:,"></head><body><app-root></app-root></body>',
      },
    });
    const { app, tab } = shop;
    const replace = (name, before, after) => tab.update(() => app.replace(`src/app/${name}`, before, after));

    await t.test('lists imports, lazy routes, and what cannot be done', async () => {
      const { info, dynamic } = await tab.runtime();
      assert.deepEqual([info.label, (await tab.module('/src/main.ts')).entry], ['Angular CLI', true]);
      assert.deepEqual((await tab.module('/src/app/offers/offers.ts')).imports, [
        '/node_modules/@angular/core',
        '/src/app/price.ts',
        '/src/app/offers/badge.ts',
        '/src/app/offers/offers.html',
        '/src/app/card.css',
      ]);
      assert.deepEqual(
        dynamic.map(({ id, state, askedBy }) => [id, state !== 'not-fetched', askedBy]),
        [
          ['/src/app/offers/offers.ts', true, ['/src/app/app.routes.ts']],
          ['/src/app/help.ts', false, []],
        ],
      );
      await assert.rejects(tab.call('rerun', '/src/app/price.ts'), /never runs a module a second time/);
      const { status, stderr } = await runCli(['audit', shop.server.url]);
      assert.deepEqual([status, /ng serve never runs/.test(stderr)], [2, true], stderr);
    });

    await t.test('records the swap of an inline template, which its prediction allows for', async () => {
      assert.match(
        (await tab.call('predict', '/src/app/offers/badge.ts')).reason,
        /inline template or styles/,
      );
      const { outcome, changed, cause } = await replace('offers/badge.ts', 'New', 'Fresh');
      assert.deepEqual([outcome, changed, cause.framework], ['hot', ['/src/app/offers/badge.ts'], 'Angular']);
      await tab.until(() => document.querySelector('b').textContent === 'Fresh');
    });

    await t.test('holds a swap and a reload', async () => {
      await tab.call('hold', true);
      const swap = await replace('app.html', 'Shop', 'Stall');
      const reload = await replace('price.ts', '€', 'EUR ');
      assert.deepEqual(
        [swap, reload].map(({ outcome, expected, changed }) => [outcome, expected, changed]),
        [
          ['held', 'hot', ['/src/app/app.html']],
          ['held', 'reload', ['/src/app/price.ts']],
        ],
      );
      assert.doesNotMatch(await tab.evaluate('document.body.innerText'), /Stall|EUR/);
      await tab.evaluate(() => void __HOTSCOPE__.hold(false));
      await tab.until(() => /Stall[^]*Apples for EUR/.test(document.body.innerText));
    });

    await t.test('says while a save does not compile', async () => {
      const compileError = async () => (await tab.runtime()).info.compileError;
      app.replace('src/app/app.html', '</h1>', '</h1>{{ missing }}');
      assert.match(await until(compileError), /'missing' does not exist/);
      app.replace('src/app/app.html', '{{ missing }}', '<hr />');
      await tab.until(() => !!document.querySelector('hr') && !!document.querySelector('aside'));
      assert.equal(await compileError(), undefined);
    });

    await t.test("places the error of a swap that fails at the user's line", async () => {
      const thrower = `  fail(): string {\n    throw new Error('no total');\n  }\n\n  add(`;
      await replace('basket/basket-store.ts', '  add(', thrower);
      await shop.inspected.settle();
      await replace('basket/basket.html', '</button>', '{{ store.fail() }}</button>');
      await shop.inspected.settle();
      const [{ outcome, errors }, reload] = (await tab.runtime()).updates.slice(-2);
      const [{ location }] = errors;
      assert.deepEqual(
        [outcome, location.file, location.line],
        ['failed', '/src/app/basket/basket-store.ts', 8],
      );
      assert.match(reload.reason, /could not swap a component.*no total/);
    });
  });

  it('predicts a reload for templates and styles with --no-hmr', async (t) => {
    const shop = await openShop(t, ['--no-hmr']);
    for (const id of ['/src/app/app.html', '/src/styles.scss']) {
      const { prediction, happened, records } = await shop.save(id);
      assert.deepEqual(
        [prediction.outcome, happened, records.map(({ outcome, changed }) => [outcome, changed])],
        ['reload', 'reload', [['reload', [id]]]],
      );
    }
  });

  it('leaves a plain Vite app alone that has the same script tag', async (t) => {
    const files = {
      'index.html': '<script src="main.js" type="module"></script>',
      'main.js': 'HOT.accept();',
    };
    const running = await RunningApp.open(t, open.browser(), withoutPlugin(vite), files);
    assert.equal((await running.tab.runtime()).info.label, 'Vite');
    assert.equal((await running.save('main.js')).outcome, 'hot');
  });

  it('says why nothing can be shown when the page has no socket', async (t) => {
    const { tab } = await openShop(t, ['--no-live-reload', '--no-hmr']);
    assert.match((await tab.runtime()).info.unavailable.updates, /ng serve tells this page of no save/);
  });
});
