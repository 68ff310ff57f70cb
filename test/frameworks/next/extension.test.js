import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { LOOPBACK_ONLY } from '../../support/browser-flags.js';
import { DevToolsPanel, openTab, useExtension } from '../../support/devtools-panel.js';
import { serveFramework } from '../support/framework-app.js';
import { pantry } from './pantry.js';

const browser = useExtension({ args: LOOPBACK_ONLY });

/** Builds the app, and then serves that build. */
const BUILD_AND_START = `
  const run = (...args) => require('node:child_process').execFileSync(process.execPath, ['node_modules/next/dist/bin/next', ...args], { stdio: 'inherit' });
  run('build');
  run('start', '--hostname', '127.0.0.1');`;

describe('Next with the extension alone', () => {
  for (const bundler of ['turbopack', 'webpack']) {
    it(`links open the user's own lines on ${bundler}`, async (t) => {
      const options = pantry({ bundler });
      const { app, server } = await serveFramework(t, options);
      const tab = await openTab(t, browser(), server.url);
      await options.ready(tab);
      const panel = await DevToolsPanel.open(tab);
      const isAt = (file, code) => async () => (await panel.lineAtCursor(file))?.includes(code);

      await panel.select('format.js');
      await panel.follow('/lib/format.js', '.details', isAt('/lib/format.js', 'export const formatPrice'));

      await tab.update(() => app.replace('lib/ticker.js', 'UTC', 'CET'));
      await panel.click('Cleanup');
      await panel.select('resize on window');
      await panel.follow(
        'ticker.js:3',
        '.details',
        isAt('/lib/ticker.js', "window.addEventListener('resize'"),
      );
    });
  }

  it('a production build of Turbopack is read as any page, and nothing in it is replaced', async (t) => {
    const options = pantry({ command: () => ['--eval', BUILD_AND_START] });
    const tab = await openTab(t, browser(), (await serveFramework(t, options)).server.url);
    await options.ready(tab);
    await tab.page.click('#pay');
    await tab.until(() => document.body.innerText.includes('Paid for'));

    const { runtimes } = await tab.call('snapshot');
    assert.deepEqual(
      runtimes.map(({ kind, problems }) => [kind, problems]),
      [['native', []]],
    );
    assert.ok(runtimes[0].dynamic.length > 0);
    const builtIns = await tab.evaluate(() => [WeakMap.prototype.set, WebSocket].map(String));
    assert.deepEqual(builtIns, [
      'function set() { [native code] }',
      'function WebSocket() { [native code] }',
    ]);
    assert.deepEqual(tab.errors, []);
  });
});
