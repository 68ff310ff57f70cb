import { setTimeout as delay } from 'node:timers/promises';
import type { Page } from 'puppeteer-core';

const PATIENCE_MS = 60_000;
const POLL_MS = 50;

/** Brings a panel of an open DevTools window to the front. `name` is the end of its id: an extension's title will do. */
export async function showPanel(devtools: Page, name: string): Promise<void> {
  for (const deadline = Date.now() + PATIENCE_MS; Date.now() < deadline; await delay(POLL_MS)) {
    // A string, since a bundler would rewrite the import. It waits for the view: importing earlier loses the tab.
    const shown = await devtools.evaluate(`(async () => {
      if (!document.querySelector('.root-view')) return false;
      const view = (await import('./ui/legacy/legacy.js')).InspectorView.InspectorView.instance();
      const id = view.tabbedPane.tabIds().find((id) => id.endsWith(${JSON.stringify(name)}));
      if (id) await view.showPanel(id);
      return Boolean(id);
    })()`);
    if (shown) return;
  }
  throw new Error(`DevTools did not get a ${name} panel.`);
}
