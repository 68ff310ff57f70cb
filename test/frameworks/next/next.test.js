import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { useFramework } from '../support/comparison.js';
import { APP_ROUTER, PAGES_ROUTER, pantry } from './pantry.js';

const open = useFramework();

/** On webpack, Next does not reload for it in an app that has both routers. */
async function assertKeepsDocument({ app, tab, inspected }) {
  const { outcome, reason } = await tab.update(() => app.replace('pages/_document.jsx', 'mark-0', 'Goodbye'));
  assert.equal(outcome, 'ignored');
  assert.match(reason, /what _document has rendered stays/);
  assert.equal(await inspected.settle(), false);
  assert.doesNotMatch(await tab.evaluate('document.body.innerText'), /Goodbye/);
}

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
        if (bundler === 'webpack') return assertKeepsDocument(app);
        const { happened, records } = await app.save('/pages/_document.jsx');
        assert.equal(happened, 'reload');
        assert.match(records.at(-1).reason, /^Next reloads the page, because .*_document has changed/);
      });
    });
  }
}
