import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { useFramework } from '../support/comparison.js';

const open = useFramework();

const listed = [
  'main.js',
  'App.vue',
  'Basket.vue',
  'Offers.vue',
  'clock.js',
  'main.css',
  'price.js',
  'router.js',
].map((name) => `/src/${name}`);

describe('Vue', () => {
  it('on Vue CLI', async (t) => {
    const shop = await open(t, {
      folder: import.meta.dirname,
      command: (port) => [
        'node_modules/@vue/cli-service/bin/vue-cli-service.js',
        'serve',
        '--host',
        '127.0.0.1',
        '--port',
        port,
      ],
      ready: (tab) => tab.until(() => !!document.querySelector('aside')),
    });
    const { parts, url } = await shop.tab.module('/src/App.vue');
    assert.match(url, /^webpack:\/\/.*\/src\/App\.vue(\?\w+)?$/);
    const blocks = new Set(parts.map(({ id }) => /type=(\w+)/.exec(id)[1]));
    assert.deepEqual([...blocks].sort(), ['script', 'style', 'template']);

    const { outcome, changed, steps } = await shop.tab.call('rerun', '/src/Basket.vue');
    assert.deepEqual([outcome, changed], ['hot', ['/src/Basket.vue']]);
    assert.ok(steps.some(({ module }) => module.includes('type=script')));

    await shop.assertAllRight({ listed });
    await shop.assertLeaks('/src/App.vue', 'addEventListener');
  });
});
