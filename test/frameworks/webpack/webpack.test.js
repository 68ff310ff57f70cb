import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { useFramework } from '../support/comparison.js';

const open = useFramework();

const SCRIPTS = ['main.js', 'clock.js', 'price.js', 'shop.js', 'shop.json', 'shelves/novels.js'];
const inSource = (names) => names.map((name) => `/src/${name}`);

const SETUPS = [
  '--server=webpack-dev-server-4 --styles=injected',
  '--server=webpack-dev-server-5 --styles=extracted --devtool=source-map',
  '--server=webpack-dev-server-5 --styles=native --devtool=eval-source-map',
  '--server=webpack-dev-server --styles=injected --devtool=eval-cheap-module-source-map',
  '--server=webpack-dev-server --styles=extracted --plugin',
  '--server=webpack-hot-middleware --styles=injected --devtool=inline-source-map',
  '--server=@rspack/dev-server --styles=native',
  '--server=@rspack/dev-server --styles=native --plugin',
  '--server=@rspack/dev-server --styles=extracted',
  '--server=@rspack/dev-server --styles=extracted --devtool=source-map --esm',
  '--server=@rspack/dev-server --styles=injected --devtool=eval',
];

describe('An app without a framework', () => {
  for (const setup of SETUPS) {
    it(setup, async (t) => {
      const shop = await open(t, {
        folder: import.meta.dirname,
        command: () => ['serve.mjs', ...setup.split(' ')],
        ready: (tab) => tab.until(() => !!document.querySelector('aside')),
      });
      const [{ dynamic }] = await shop.runtimes();
      assert.deepEqual(dynamic.map(({ id, state }) => [id, state === 'not-fetched']).sort(), [
        ['/src/shelves/novels.js', false],
        ['/src/shelves/poems.js', true],
      ]);

      // Where webpack extracts styles, a stylesheet that another imports is no module, and its save runs that other.
      const imported = inSource(['colours.css']);
      const listed = inSource([...SCRIPTS, 'shop.css', 'shelves/novels.css']);
      await shop.assertAllRight(
        /webpack.*extracted/.test(setup)
          ? { listed, unlisted: imported }
          : { listed: [...listed, ...imported] },
      );
      await shop.assertLeaks('/src/clock.js', 'addEventListener');

      await shop.tab.call('hold', true);
      const held = await shop.tab.update(() => shop.app.touch('src/price.js'));
      assert.deepEqual([held.outcome, held.expected, held.changed], ['held', 'hot', ['/src/price.js']]);
      assert.equal((await shop.tab.call('rerun', '/src/shop.js')).outcome, 'hot');
      await shop.tab.call('hold', false);
      assert.equal((await shop.tab.runtime()).updates.find(({ id }) => id === held.id).outcome, 'hot');
    });
  }

  for (const [runtime, server] of [
    ['webpack', 'webpack-dev-server'],
    ['rspack', '@rspack/dev-server'],
  ]) {
    it(`with the lazy compilation of ${runtime}, whose proxies pass each update on`, async (t) => {
      const shop = await open(t, {
        folder: import.meta.dirname,
        command: () => ['serve.mjs', `--server=${server}`, '--styles=injected', '--lazy'],
        ready: (tab) => tab.until(() => !!document.querySelector('aside')),
      });
      await shop.assertSaveRight('/src/shelves/novels.js', { runtime });
      await shop.assertUnchanged();
    });
  }
});
