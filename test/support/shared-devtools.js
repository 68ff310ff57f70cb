import { showPanel } from '../../tools/browser/devtools.ts';
import { AppPage } from './app-page.js';
import { DevToolsPanel } from './devtools-panel.js';
import { SpareTabs } from './spare-tabs.js';

/**
 * A tab and its DevTools window, handed from test to test, since opening DevTools takes seconds.
 * The panel's document is not handed on: each test gets a new one, when it asks for it.
 */
export class SharedDevTools {
  #spareTabs = new SpareTabs();
  #panels = new WeakMap();

  /** `browser` is what `useExtension` returns. */
  constructor(browser, viewport) {
    this.browser = browser;
    this.viewport = viewport;
  }

  /** As `openTab`, for a test that changes no setting of the tab or of DevTools. */
  async openTab(t, url) {
    const page = this.#spareTabs.take(this.browser(), url) ?? (await this.#newPage());
    t.after(() => this.#release(page));
    const tab = new AppPage(page);
    await page.bringToFront();
    await page.goto(url);
    return tab;
  }

  /** As `DevToolsPanel.open`, for a tab from `openTab`. */
  async openPanel(tab) {
    const panel = this.#panelOf(tab.page);
    if (panel) {
      await panel.devtools.bringToFront();
      await panel.frame.goto(new URL('/extension/panel.html', panel.frame.url()).href);
      await showPanel(panel.devtools);
    } else {
      this.#panels.set(tab.page, await DevToolsPanel.open(tab, this.viewport));
    }
    return this.#panels.get(tab.page);
  }

  #panelOf(page) {
    const panel = this.#panels.get(page);
    return panel?.devtools.isClosed() ? undefined : panel;
  }

  async #newPage() {
    const page = await this.browser().newPage();
    this.#spareTabs.follow(page);
    return page;
  }

  async #release(page) {
    const panel = this.#panelOf(page);
    // Any other file of the extension will do, so that no panel is listening while the next page loads.
    const isUnloaded = await panel?.frame
      .goto(new URL('/extension/icons/32.png', panel.frame.url()).href)
      .then(
        () => true,
        () => false,
      );
    if (isUnloaded === false || !(await this.#spareTabs.keep(page))) await page.close();
  }
}
