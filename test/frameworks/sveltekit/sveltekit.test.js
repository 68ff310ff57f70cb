import { it } from 'node:test';
import { useFramework } from '../support/comparison.js';

const open = useFramework();

for (const hasPlugin of [false, true]) {
  it(`SvelteKit${hasPlugin ? ', with the plugin' : ''}`, async (t) => {
    const shop = await open(t, {
      folder: import.meta.dirname,
      command: (port) => ['node_modules/vite/bin/vite.js', 'dev', '--host', '127.0.0.1', '--port', port],
      env: hasPlugin && { WITH_PLUGIN: '1' },
      ready: (tab) => tab.until(() => !!document.querySelector('aside')),
    });
    await shop.assertAllRight({
      listed: [
        '/src/app.css',
        '/src/lib/Basket.svelte',
        '/src/lib/Offers.svelte',
        '/src/lib/basket.svelte.js',
        '/src/lib/clock.js',
        '/src/lib/price.js',
        '/src/routes/+layout.svelte',
        '/src/routes/+page.js',
        '/src/routes/+page.svelte',
      ],
    });
    await shop.assertLeaks('/src/lib/clock.js', 'addEventListener');
  });
}
