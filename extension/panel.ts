import browser from 'webextension-polyfill';
import { mountPanel } from '../panel/index.ts';
import { DevToolsTransport } from './devtools-transport.ts';

/** Chrome's own way to follow the theme, which the polyfill's types lack. */
const panels = browser.devtools.panels as typeof browser.devtools.panels & {
  setThemeChangeHandler?(handler: (theme: string) => void): void;
};

function applyTheme(theme: string): void {
  document.documentElement.style.colorScheme = theme === 'dark' ? 'dark' : 'light';
}

applyTheme(panels.themeName);
panels.setThemeChangeHandler?.(applyTheme);
mountPanel(document.body, new DevToolsTransport(browser));
