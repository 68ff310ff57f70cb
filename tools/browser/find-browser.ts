import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import { delimiter, join } from 'node:path';
import { Browser, getInstalledBrowsers } from '@puppeteer/browsers';
import { UserError } from '../../common/node/user-error.ts';

/** Where a fetched Chrome for Testing is kept. */
export const BROWSER_CACHE = join(homedir(), '.cache', 'hotscope', 'browsers');

export const HOW_TO_INSTALL =
  'Install Chrome or Chromium (on Debian: sudo apt-get install chromium), or set CHROME_PATH to its executable.';

const COMMANDS = ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable', 'chrome'];

/** Looks at CHROME_PATH, then in the usual places. */
export async function lookForBrowser(env: NodeJS.ProcessEnv = process.env): Promise<string | undefined> {
  if (env.CHROME_PATH) {
    if (existsSync(env.CHROME_PATH)) return env.CHROME_PATH;
    throw new UserError(`CHROME_PATH is set to ${env.CHROME_PATH}, and there is no such file.`);
  }
  const onPath = (env.PATH ?? '')
    .split(delimiter)
    .flatMap((folder) => COMMANDS.map((name) => join(folder, name)));
  const onMac = ['/Applications', join(homedir(), 'Applications')].flatMap((folder) =>
    ['Google Chrome', 'Chromium'].map((name) => join(folder, `${name}.app/Contents/MacOS/${name}`)),
  );
  const onWindows = [env.PROGRAMFILES, env['PROGRAMFILES(X86)'], env.LOCALAPPDATA].flatMap((folder) =>
    folder ? [join(folder, 'Google/Chrome/Application/chrome.exe')] : [],
  );
  const installed = [...onPath, ...onMac, ...onWindows].find((path) => existsSync(path));
  if (installed) return installed;
  const fetched = await getInstalledBrowsers({ cacheDir: BROWSER_CACHE });
  return fetched.find(({ browser }) => browser === Browser.CHROME)?.executablePath;
}

export async function findBrowser(): Promise<string> {
  const found = await lookForBrowser();
  if (!found) throw new UserError(`No Chrome or Chromium was found. ${HOW_TO_INSTALL}`);
  return found;
}
