import { it } from 'node:test';
import { useFramework } from '../support/comparison.js';

const open = useFramework();

for (const hasPlugin of [false, true]) {
  it(`Nuxt${hasPlugin ? ', with the plugin' : ''}`, async (t) => {
    const shop = await open(t, {
      folder: import.meta.dirname,
      command: (port) => ['node_modules/nuxt/bin/nuxt.mjs', 'dev', '--host', '127.0.0.1', '--port', port],
      root: '/app',
      env: hasPlugin && { WITH_PLUGIN: '1' },
      ready: (tab) => tab.until(() => !!document.querySelector('aside')),
    });
    await shop.assertAllRight({
      listed: [
        '/app.vue',
        '/assets/main.css',
        '/components/ShopBasket.vue',
        '/components/ShopOffers.vue',
        '/composables/useBasket.ts',
        '/layouts/default.vue',
        '/lib/clock.ts',
        '/pages/index.vue',
        '/plugins/title.client.ts',
        '/utils/price.ts',
      ],
    });
    await shop.assertLeaks('/lib/clock.ts', 'addEventListener');
  });
}
