import { esbuildPlugin } from '@web/dev-server-esbuild';
import { chromeLauncher, defaultReporter } from '@web/test-runner';
import { totalsReporter } from './scripts/totals-reporter.ts';
import { TEST_FLAGS } from './test/support/browser-flags.js';
import { findBrowser } from './tools/browser/find-browser.ts';
import { browserFlags } from './tools/browser/launch.ts';
import { hotscopePlugin } from './testing/node/plugin.ts';

export default {
  files: [
    'test/{common,model,analysis,modules,agent,adapters,libraries,integrations,panel,extension,testing}/**/*.test.js',
    'examples/test/*.test.js',
  ],
  nodeResolve: true,
  hostname: '127.0.0.1',
  // A second page would be in the background, where frames are not drawn.
  concurrency: 1,
  browsers: [
    chromeLauncher({
      launchOptions: { executablePath: await findBrowser(), args: [...browserFlags(), ...TEST_FLAGS] },
    }),
  ],
  reporters: process.stdout.isTTY
    ? [defaultReporter()]
    : [defaultReporter({ reportTestProgress: false }), totalsReporter()],
  plugins: [hotscopePlugin(), esbuildPlugin({ ts: true, tsconfig: 'tsconfig.json' })],
  // Limits for a hung test, far above what a passing one needs on a busy machine.
  testFramework: { config: { timeout: 60_000 } },
  browserStartTimeout: 120_000,
  testsStartTimeout: 120_000,
  testsFinishTimeout: 300_000,
};
