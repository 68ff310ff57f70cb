import { it } from 'node:test';
import { useFramework } from '../support/comparison.js';

const open = useFramework();

for (const hasPlugin of [false, true]) {
  it(`React Router${hasPlugin ? ', with the plugin' : ''}`, async (t) => {
    const shop = await open(t, {
      folder: import.meta.dirname,
      command: (port) => [
        'node_modules/@react-router/dev/bin.cjs',
        'dev',
        '--host',
        '127.0.0.1',
        '--port',
        port,
      ],
      env: hasPlugin && { WITH_PLUGIN: '1' },
      ready: (tab) => tab.until(() => !!document.querySelector('aside')),
    });
    await shop.assertAllRight({
      listed: [
        '/app/Basket.tsx',
        '/app/app.css',
        '/app/clock.ts',
        '/app/price.ts',
        '/app/root.tsx',
        '/app/routes/home.tsx',
      ],
      unlisted: ['/app/stock.server.ts'],
    });
    await shop.assertLeaks('/app/clock.ts', 'addEventListener');
  });
}
