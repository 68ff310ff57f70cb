import browser from 'webextension-polyfill';
import { registerGrantedSites } from './site-access.ts';
import { ToolbarIcon } from './toolbar-icon.ts';

// The worker needs no state: Chrome stores both the permissions and the registered scripts.

function sync(): Promise<void> {
  return navigator.locks.request('granted-sites', () => registerGrantedSites(browser));
}

browser.runtime.onInstalled.addListener(sync);
browser.permissions.onAdded.addListener(sync);
browser.permissions.onRemoved.addListener(sync);
new ToolbarIcon(browser);
