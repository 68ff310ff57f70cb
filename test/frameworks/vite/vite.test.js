import { describe, it } from 'node:test';
import { useFramework } from '../support/comparison.js';

const open = useFramework();

const listed = [
  'main.jsx',
  'App.jsx',
  'Basket.jsx',
  'Basket.module.css',
  'Offers.jsx',
  'clock.js',
  'index.css',
  'price.js',
  'shop.json',
].map((name) => `/src/${name}`);

describe('React and Tailwind', () => {
  for (const [release, hasPlugin, isBundled] of [
    [5],
    [6],
    [7],
    [8],
    [6, true],
    [8, true],
    [8, false, true],
    [8, true, true],
  ]) {
    it(`on Vite ${release}${isBundled ? ', bundled' : ''}${hasPlugin ? ', with the plugin' : ''}`, async (t) => {
      const shop = await open(t, {
        folder: import.meta.dirname,
        packages: `vite-${release}.json`,
        command: (port) => ['node_modules/vite/bin/vite.js', '--host', '127.0.0.1', '--port', port],
        env: { WITH_PLUGIN: hasPlugin ? '1' : '', BUNDLED: isBundled ? '1' : '' },
        ready: (tab) => tab.until(() => !!document.querySelector('aside')),
      });
      await shop.assertAllRight({ listed });
      await shop.assertLeaks('/src/clock.js', 'addEventListener');
    });
  }
});
