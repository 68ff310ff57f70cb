import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { useFramework } from '../support/comparison.js';
import { pantry } from './pantry.js';

const open = useFramework();

const APP_ROUTER = {
  listed: [
    '/app/globals.css',
    '/components/Banner.jsx',
    '/components/Basket.jsx',
    '/components/Basket.module.css',
    '/components/Chart.jsx',
    '/components/Clock.jsx',
    '/lib/format.js',
    '/lib/index.js',
    '/lib/labels.json',
    '/lib/ticker.js',
  ],
  unlisted: ['/app/layout.jsx', '/app/page.jsx', '/lib/stock.js', '/lib/receipt.js'],
};
const PAGES_ROUTER = {
  listed: [
    '/components/Greeting.jsx',
    '/components/Greeting.module.css',
    '/lib/format.js',
    '/pages/_app.jsx',
    '/pages/orders.jsx',
    '/styles/site.css',
  ],
  unlisted: ['/lib/stock.js'],
};

for (const release of [16, 15]) {
  for (const bundler of ['turbopack', 'webpack']) {
    describe(`Next ${release} on ${bundler}`, () => {
      it('with the app router', async (t) => {
        const app = await open(t, pantry({ release, bundler }));
        await app.assertAllRight(APP_ROUTER);
        await app.assertLeaks('/lib/ticker.js', 'addEventListener');
      });

      it('with the pages router', async (t) => {
        const app = await open(t, pantry({ release, bundler, router: 'pages' }));
        await app.assertAllRight(PAGES_ROUTER);
        // On webpack, Next 15 does not reload for the first save of it.
        if (bundler !== 'turbopack') return;
        const { happened, records } = await app.save('/pages/_document.jsx');
        assert.equal(happened, 'reload');
        assert.match(records.at(-1).reason, /^Next reloads the page, because .*_document has changed/);
      });
    });
  }
}
