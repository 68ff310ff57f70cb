import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { freePort } from '../../../common/node/free-port.ts';
import { useFramework } from '../support/comparison.js';

const open = useFramework();

describe('Module Federation', () => {
  it('has a runtime for the host and for its remote, and never chooses between them', async (t) => {
    const shop = await open(t, {
      folder: import.meta.dirname,
      source: 'federation',
      command: () => ['serve.mjs'],
      env: { REMOTE_PORT: await freePort() },
      ready: (tab) => tab.until(() => document.title.includes('Shop')),
    });
    const files = ({ modules }) =>
      modules
        .filter(({ origin }) => origin === 'app')
        .map(({ id }) => id)
        .sort();
    const runtimes = await shop.runtimes();
    assert.deepEqual(
      runtimes.map((runtime) => [runtime.info.id, runtime.info.label, files(runtime)]),
      [
        ['webpack-host', 'webpack (host)', ['/src/fmt.js', '/src/main.js', '/src/shop.js']],
        ['webpack-basket', 'webpack (basket)', ['/src/basket.js', '/src/fmt.js']],
      ],
    );
    await assert.rejects(
      shop.tab.call('predict', '/src/fmt.js'),
      /'webpack-host:\/src\/fmt\.js' or 'webpack-basket:\/src\/fmt\.js'/,
    );

    for (const runtime of runtimes) {
      const { id } = runtime.info;
      for (const file of files(runtime))
        await shop.assertSaveRight(file, { runtime: id, root: id.replace('webpack-', '') });
    }
    const { leaks } = (await shop.runtimes())[1];
    assert.deepEqual(
      [...new Set(leaks.map(({ location }) => `${location.file}:${location.line}`))],
      ['/src/basket.js:4'],
    );
    await shop.assertUnchanged();
  });
});
