import type { Browser, Page } from 'puppeteer-core';
import { PACKAGE_ROOT } from '../../common/node/package-root.ts';
import { UserError } from '../../common/node/user-error.ts';
import { showPanel } from './devtools.ts';
import { launchWithExtension } from './launch.ts';

export function howToLoadExtension(url: string): string {
  return [
    'To inspect it in your own Chrome:',
    '  1. Open chrome://extensions and turn on Developer mode.',
    `  2. Click "Load unpacked" and choose ${PACKAGE_ROOT}`,
    `  3. Open ${url}, open DevTools and choose the Hotscope panel.`,
  ].join('\n');
}

/** Opens a window on `url` with the extension loaded, and DevTools on its panel. */
export async function openWithPanel(url: string): Promise<Browser> {
  const { browser } = await launchWithExtension({
    headless: false,
    defaultViewport: null,
    args: ['--start-maximized'],
    ignoreDefaultArgs: ['--enable-automation'],
  });
  const page = (await browser.pages())[0] ?? (await browser.newPage());
  try {
    await page.goto(url, { waitUntil: 'domcontentloaded', timeout: 0 });
  } catch (error) {
    await browser.close();
    throw new UserError(`Could not open ${url}. Is its server running? (${(error as Error).message})`, {
      cause: error,
    });
  }
  await showPanelOn(page);
  return browser;
}

/** Only a recent Chrome opens DevTools when asked, and choosing the tab relies on its internals. The window is good to use without either. */
export async function showPanelOn(page: Page): Promise<void> {
  const devtools = await page.openDevTools().catch(() => undefined);
  if (!devtools) return console.log('Open DevTools, and choose the Hotscope panel.');
  await showPanel(devtools).catch(() => console.log('Choose the Hotscope panel in DevTools.'));
}
