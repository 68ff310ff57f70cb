import { join } from 'node:path';
import { dev } from '../cli/dev.ts';
import { PACKAGE_ROOT } from '../common/node/package-root.ts';
import { UserError } from '../common/node/user-error.ts';
import { hasDisplay } from '../tools/browser/launch.ts';
import { howToLoadExtension, openWithPanel } from '../tools/browser/open.ts';
import { ensureBrowser } from './ensure-browser.ts';

const USUAL_PORT = 3000;
const ANY_FREE_PORT = 0;

const example = join(PACKAGE_ROOT, 'examples');
const { url } = await dev(example, USUAL_PORT).catch(() => dev(example, ANY_FREE_PORT));

try {
  if (!hasDisplay()) throw new UserError('There is no display, so no browser was opened.');
  await ensureBrowser();
  const browser = await openWithPanel(url);
  // Puppeteer takes these signals over to close the browser, and would leave the server running.
  for (const signal of ['SIGTERM', 'SIGHUP'])
    process.once(signal, () => browser.close().finally(() => process.exit()));
} catch (error) {
  if (!(error instanceof UserError)) throw error;
  console.log(`${error.message}\n${howToLoadExtension(url)}`);
}
console.log('Press Ctrl+C to stop.');
