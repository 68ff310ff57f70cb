import { it } from 'node:test';
import { useFramework } from '../support/comparison.js';

const open = useFramework();

for (const hasPlugin of [false, true]) {
  it(`Astro${hasPlugin ? ', with the plugin' : ''}`, async (t) => {
    const shop = await open(t, {
      folder: import.meta.dirname,
      command: (port) => ['node_modules/astro/bin/astro.mjs', 'dev', '--host', '127.0.0.1', '--port', port],
      env: hasPlugin && { WITH_PLUGIN: '1' },
      ready: (tab) => tab.until(() => !!document.querySelector('astro-island:not([ssr])')),
    });
    await shop.assertAllRight({
      listed: [
        '/src/components/Basket.jsx',
        '/src/components/Offers.astro',
        '/src/lib/clock.js',
        '/src/lib/price.js',
        '/src/lib/title.js',
        '/src/pages/index.astro',
        '/src/styles/main.css',
      ],
      unlisted: ['/src/layouts/Shop.astro', '/src/lib/stock.js'],
    });
    await shop.assertLeaks('/src/lib/clock.js', 'addEventListener');
  });
}
