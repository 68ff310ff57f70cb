import { it } from 'node:test';
import { useFramework } from '../support/comparison.js';

const open = useFramework();

for (const hasPlugin of [false, true]) {
  it(`TanStack Router${hasPlugin ? ', with the plugin' : ''}`, async (t) => {
    const shop = await open(t, {
      folder: import.meta.dirname,
      command: (port) => ['node_modules/vite/bin/vite.js', '--host', '127.0.0.1', '--port', port],
      env: hasPlugin && { WITH_PLUGIN: '1' },
      ready: (tab) => tab.until(() => !!document.querySelector('aside')),
    });
    await shop.assertAllRight({
      listed: [
        '/src/Basket.tsx',
        '/src/clock.ts',
        '/src/main.tsx',
        '/src/price.ts',
        '/src/routes/__root.tsx',
        '/src/routes/about.tsx',
        '/src/routes/index.tsx',
        '/src/stock.ts',
      ],
    });
    await shop.assertLeaks('/src/clock.ts', 'addEventListener');
  });
}
