import { setTimeout as delay } from 'node:timers/promises';
import type { Frame, Page } from 'puppeteer-core';

const PATIENCE_MS = 60_000;
const POLL_MS = 50;

// As text, since a bundler would rewrite the import.
const VIEW = `(await import('./ui/legacy/legacy.js')).InspectorView.InspectorView.instance()`;

/** Resolves to the id of Hotscope's tab, once an open DevTools window has it. */
export async function findPanel(devtools: Page): Promise<string> {
  for (const deadline = Date.now() + PATIENCE_MS; Date.now() < deadline; await delay(POLL_MS)) {
    // Asking for the view before DevTools has made it loses the tab.
    const id = await devtools.evaluate(`(async () => document.querySelector('.root-view') &&
      ${VIEW}.tabbedPane.tabIds().find((id) => id.endsWith('Hotscope')))()`);
    if (typeof id === 'string') return id;
  }
  throw new Error('DevTools did not get a Hotscope panel.');
}

/** Brings the panel to the front, and resolves to its frame. */
export async function showPanel(devtools: Page): Promise<Frame> {
  await devtools.evaluate(`(async () => ${VIEW}.showPanel(${JSON.stringify(await findPanel(devtools))}))()`);
  return devtools.waitForFrame((frame) => frame.url().endsWith('/extension/panel.html'), {
    timeout: PATIENCE_MS,
  });
}
