import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { rspack, webpack, withoutPlugin } from '../e2e/bundlers/support/servers.js';
import { useApps } from './support/troubles.js';

const open = useApps();

const FILES = {
  'main.js': `import './shop.js';\nHOT.accept();`,
  'shop.js': `import { price } from './price.js';\nimport { tax } from './tax.js';\nwindow.total = price() + tax();`,
  'price.js': 'export const price = () => 5;',
  'tax.js': 'export const tax = () => 1;',
};

for (const runtime of [webpack, rspack]) {
  describe(`optimization.concatenateModules on ${runtime.kind}`, () => {
    for (const devtool of ['eval-source-map', 'source-map']) {
      it(`is told of, and each save names its own file, with ${devtool}`, async (t) => {
        const config = { devtool, optimization: { concatenateModules: true } };
        const running = await open(t, withoutPlugin(runtime), FILES, { config });
        assert.match(JSON.stringify((await running.tab.runtime()).info.notices), /concatenateModules: false/);
        for (const file of ['price.js', 'shop.js', 'tax.js']) {
          const { outcome, changed } = await running.save(file);
          assert.deepEqual([outcome, changed[0]], ['hot', `/${file}`]);
        }

        // A global of that name makes the bundler rename the variable in price.js.
        const { reason } = await running.save('tax.js', (text) => `${text}\nwindow.kind = typeof price;`);
        assert.match(reason, /cannot tell which of them was saved/);

        await running.tab.call('hold', true);
        const held = await running.save('price.js', (text) => `${text}\nconst unit = (window.unit = 1);`);
        assert.deepEqual([held.outcome, held.changed[0]], ['held', '/price.js']);
      });
    }
  });
}
