import { spawnSync } from 'node:child_process';
import { Browser, detectBrowserPlatform, install, resolveBuildId } from '@puppeteer/browsers';
import { UserError } from '../common/node/user-error.ts';
import { BROWSER_CACHE, HOW_TO_INSTALL, lookForBrowser } from '../tools/browser/find-browser.ts';

/** Makes sure that `findBrowser` will find one. */
export async function ensureBrowser(): Promise<void> {
  if (await lookForBrowser()) return;
  if (process.getuid?.() === 0 && spawnSync('apt-get', ['--version']).status === 0) installWithApt();
  if (await lookForBrowser()) return;
  await fetchChromeForTesting();
}

function installWithApt(): void {
  console.log("No browser was found. Installing Debian's chromium with apt-get…");
  aptGet('update');
  aptGet('install', '-y', 'chromium');
}

/** dpkg reports its progress even under -qq, so only a terminal is shown more than the errors. */
function aptGet(...args: string[]): void {
  spawnSync('apt-get', ['-qq', '-o', 'Dpkg::Use-Pty=0', ...args], {
    stdio: ['inherit', process.stdout.isTTY ? 'inherit' : 'ignore', 'inherit'],
    env: { ...process.env, DEBIAN_FRONTEND: 'noninteractive' },
  });
}

async function fetchChromeForTesting(): Promise<void> {
  console.log(`No browser was found. Fetching Chrome for Testing into ${BROWSER_CACHE}…`);
  try {
    const platform = detectBrowserPlatform();
    if (!platform) throw new Error('there is none for this platform');
    const buildId = await resolveBuildId(Browser.CHROME, platform, 'stable');
    await install({ browser: Browser.CHROME, buildId, cacheDir: BROWSER_CACHE });
  } catch (error) {
    throw new UserError(`Could not fetch it (${(error as Error).message}). ${HOW_TO_INSTALL}`, {
      cause: error,
    });
  }
}
