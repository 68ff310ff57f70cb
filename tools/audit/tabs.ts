import puppeteer, { type Browser, type Page } from 'puppeteer-core';
import { UserError } from '../../common/node/user-error.ts';
import { launchBrowser } from '../browser/launch.ts';

const CONNECT_PATIENCE_MS = 10_000;

/** Where the audit gets its tabs from. */
export interface Tabs {
  tabFor(url: string): Promise<Page>;
  /** Whether a tab is one that the user had open. */
  isUsers(page: Page): boolean;
  close(): Promise<void>;
}

/** One tab for all addresses, so that a login in its sessionStorage lasts. */
export async function headlessTabs(): Promise<Tabs> {
  const browser = await launchBrowser();
  let tab: Promise<Page> | undefined;
  return { tabFor: () => (tab ??= browser.newPage()), isUsers: () => false, close: () => browser.close() };
}

/** The tab of the user's running Chrome that shows an address, or else a new one, which shares its cookies. */
export async function connectedTabs(address: URL): Promise<Tabs> {
  const browser = await connect(address);
  let opened: Page | undefined;
  return {
    async tabFor(url) {
      const open = browser.targets().find((target) => target.type() === 'page' && target.url() === url);
      const page = (await open?.page()) ?? (opened ??= await browser.newPage());
      // A tab in the background draws no frames, and its timers are slowed.
      await page.bringToFront();
      return page;
    },
    isUsers: (page) => page !== opened,
    async close() {
      await opened?.close().catch(() => {});
      await browser.disconnect();
    },
  };
}

async function connect(address: URL): Promise<Browser> {
  try {
    return await puppeteer.connect({ browserWSEndpoint: await socketOf(address), defaultViewport: null });
  } catch (error) {
    const why = ((error as Error).cause as Error | undefined)?.message ?? (error as Error).message;
    throw new UserError(
      `Could not connect to a Chrome at ${address.host} (${why}).\n` +
        `Start it with --remote-debugging-port=${address.port} and a --user-data-dir of its own.`,
      { cause: error },
    );
  }
}

/** Only the path is taken from the answer, so that nothing can send us on to another host. */
async function socketOf(address: URL): Promise<string> {
  if (address.protocol === 'ws:') return address.href;
  const signal = AbortSignal.timeout(CONNECT_PATIENCE_MS);
  const response = await fetch(new URL('/json/version', address), { redirect: 'error', signal });
  const socket: unknown = (await response.json().catch(() => undefined))?.webSocketDebuggerUrl;
  if (typeof socket !== 'string' || !URL.canParse(socket))
    throw new Error('what answers there is no browser');
  return `ws://${address.host}${new URL(socket).pathname}`;
}
