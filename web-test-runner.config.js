import { esbuildPlugin } from '@web/dev-server-esbuild';
import { chromeLauncher, defaultReporter } from '@web/test-runner';
import { omitControlSequences, totalsReporter } from './scripts/plain-output.ts';
import { PAGE_FLAGS } from './test/support/browser-flags.js';
import { findBrowser } from './tools/browser/find-browser.ts';
import { browserFlags } from './tools/browser/launch.ts';
import { hotscopePlugin } from './testing/node/plugin.ts';

// The runner erases its last line before it prints, even where there is no terminal to erase it from.
if (!process.stdout.isTTY) omitControlSequences(process.stdout);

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
      launchOptions: {
        executablePath: await findBrowser(),
        args: [...browserFlags(), ...PAGE_FLAGS],
        // Nothing reads the events of the thousands of requests for modules.
        networkEnabled: false,
      },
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
