import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import { delimiter, join } from 'node:path';
import { Browser, getInstalledBrowsers } from '@puppeteer/browsers';
import { UserError } from '../../common/node/user-error.ts';

/** Where a fetched Chrome for Testing is kept. */
export const BROWSER_CACHE = join(homedir(), '.cache', 'hotscope', 'browsers');

export const HOW_TO_INSTALL =
  'Install Chrome or Chromium (on Debian: sudo apt-get install chromium), or set CHROME_PATH to its executable.';

/** Edge comes last. It is Chromium too, and every Windows has it. */
const BROWSERS = [
  {
    commands: ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable', 'chrome'],
    macApps: ['Google Chrome', 'Chromium'],
    windowsPaths: ['Google/Chrome/Application/chrome.exe', 'Chromium/Application/chrome.exe'],
  },
  {
    commands: ['microsoft-edge', 'microsoft-edge-stable'],
    macApps: ['Microsoft Edge'],
    windowsPaths: ['Microsoft/Edge/Application/msedge.exe'],
  },
];

/** Looks at CHROME_PATH, then in the usual places. */
export async function lookForBrowser(env: NodeJS.ProcessEnv = process.env): Promise<string | undefined> {
  if (env.CHROME_PATH) {
    if (existsSync(env.CHROME_PATH)) return env.CHROME_PATH;
    throw new UserError(`CHROME_PATH is set to ${env.CHROME_PATH}, and there is no such file.`);
  }
  const within = (folders: (string | undefined)[], paths: string[]): string[] =>
    folders.flatMap((folder) => (folder ? paths.map((path) => join(folder, path)) : []));
  const installed = BROWSERS.flatMap(({ commands, macApps, windowsPaths }) => [
    ...within((env.PATH ?? '').split(delimiter), commands),
    ...within(
      ['/Applications', join(homedir(), 'Applications')],
      macApps.map((name) => `${name}.app/Contents/MacOS/${name}`),
    ),
    ...within([env.PROGRAMFILES, env['PROGRAMFILES(X86)'], env.LOCALAPPDATA], windowsPaths),
  ]).find((path) => existsSync(path));
  if (installed) return installed;
  const fetched = await getInstalledBrowsers({ cacheDir: BROWSER_CACHE });
  return fetched.find(({ browser }) => browser === Browser.CHROME)?.executablePath;
}

export async function findBrowser(): Promise<string> {
  const found = await lookForBrowser();
  if (!found) throw new UserError(`No Chrome, Chromium or Edge was found. ${HOW_TO_INSTALL}`);
  return found;
}
