import puppeteer, { type Browser, type LaunchOptions } from 'puppeteer-core';
import { PACKAGE_ROOT } from '../../common/node/package-root.ts';
import { UserError } from '../../common/node/user-error.ts';
import { findBrowser } from './find-browser.ts';

/** Each window would load the address bar's popups as web pages, which costs more than the page that it is for. */
const WITHOUT_ADDRESS_BAR_POPUPS =
  '--disable-features=WebUIOmniboxPopup,WebUIOmniboxAimPopup,WebUIOmniboxFullPopup';

export function browserFlags({ headless = true }: LaunchOptions = {}): string[] {
  return [
    '--disable-component-update',
    '--disable-quic',
    ...(headless ? [WITHOUT_ADDRESS_BAR_POPUPS] : []),
    // Chrome does not start as root with its sandbox, and every other user keeps it.
    ...(process.getuid?.() === 0 ? ['--no-sandbox'] : []),
  ];
}

export function hasDisplay(): boolean {
  return process.platform !== 'linux' || Boolean(process.env.DISPLAY ?? process.env.WAYLAND_DISPLAY);
}

/** Starts a browser with a profile of its own, which is removed when it closes. */
export async function launchBrowser({ args = [], ...options }: LaunchOptions = {}): Promise<Browser> {
  const executablePath = await findBrowser();
  return puppeteer
    .launch({ executablePath, pipe: true, args: [...browserFlags(options), ...args], ...options })
    .catch((error) => {
      throw new UserError(`Could not start ${executablePath}: ${error.message}`, { cause: error });
    });
}

/** Branded Chrome ignores --load-extension, so the extension is installed over the debugging pipe. */
export async function launchWithExtension(
  options: LaunchOptions = {},
): Promise<{ browser: Browser; extensionId: string }> {
  const browser = await launchBrowser({ ...options, enableExtensions: true });
  try {
    return { browser, extensionId: await browser.installExtension(PACKAGE_ROOT) };
  } catch (error) {
    await browser.close();
    throw new UserError(`The browser did not load the extension in ${PACKAGE_ROOT}: ${error}`, {
      cause: error,
    });
  }
}
