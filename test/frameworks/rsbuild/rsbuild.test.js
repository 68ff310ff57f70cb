import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { useFramework } from '../support/comparison.js';

const open = useFramework();

const listed = [
  'index.jsx',
  'App.jsx',
  'Basket.jsx',
  'Basket.module.css',
  'Offers.jsx',
  'clock.js',
  'index.css',
  'price.js',
  'shop.json',
].map((name) => `/src/${name}`);

const onRsbuild = (port) => [
  'node_modules/@rsbuild/core/bin/rsbuild.js',
  'dev',
  '--host',
  '127.0.0.1',
  '--port',
  port,
];
const SETUPS = {
  Rsbuild: { command: onRsbuild },
  'Rsbuild, with the plugin': { command: onRsbuild, env: { WITH_PLUGIN: '1' } },
  'Create React App': {
    packages: 'create-react-app.json',
    command: () => ['node_modules/react-scripts/scripts/start.js'],
    // It ends when its input does, unless it is in CI.
    env: { HOST: '127.0.0.1', CI: 'true' },
  },
};

describe('React', () => {
  for (const [name, setup] of Object.entries(SETUPS)) {
    it(`on ${name}`, async (t) => {
      const shop = await open(t, {
        folder: import.meta.dirname,
        ready: (tab) => tab.until(() => !!document.querySelector('aside')),
        ...setup,
      });
      await shop.assertAllRight({ listed });
      await shop.assertLeaks('/src/clock.js', 'addEventListener');

      // Both name a source by its path on disk.
      const { url } = await shop.tab.module('/src/App.jsx');
      assert.equal(new URL(url).pathname, shop.app.path('src/App.jsx'));
      assert.doesNotMatch(JSON.stringify(await shop.runtimes()), /data:text|token=/);

      await shop.tab.call('hold', true);
      const held = await shop.tab.update(() => shop.app.replace('src/price.js', '€', '$'));
      assert.deepEqual([held.outcome, held.expected, held.changed], ['held', 'hot', ['/src/price.js']]);
      assert.equal((await shop.tab.call('rerun', '/src/App.jsx')).outcome, 'hot');
      await shop.tab.call('hold', false);
      await shop.tab.until(() => document.body.textContent.includes('$'));

      const broken = await shop.tab.update(() => shop.app.write({ 'src/price.js': 'export const = ;' }));
      assert.deepEqual([broken.outcome, broken.changed], ['failed', ['/src/price.js']]);
    });
  }
});
