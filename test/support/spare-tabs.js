const LEAVE_PATIENCE_MS = 5000;

/**
 * Tabs that earlier tests have finished with, since a new one costs a window and a process.
 * Storage belongs to an origin, so a tab is as good as new for a server that it has never been to.
 */
export class SpareTabs {
  #idle = new Set();
  #visited = new WeakMap();

  /** Notes where a new tab goes, so that it can be kept later. */
  follow(page) {
    const origins = new Set();
    this.#visited.set(page, origins);
    page.on('framenavigated', (frame) => origins.add(URL.parse(frame.url())?.origin));
  }

  /** A blank tab of `browser` that holds nothing from the origin of `url`, if there is one. */
  take(browser, url) {
    const { origin } = new URL(url);
    const page = [...this.#idle].find(
      (each) => each.browser() === browser && !this.#visited.get(each).has(origin),
    );
    this.#idle.delete(page);
    return page;
  }

  /** Resolves to false if the tab would not leave its page. */
  async keep(page) {
    try {
      await page.goto('about:blank', { timeout: LEAVE_PATIENCE_MS });
    } catch {
      return false;
    }
    this.#idle.add(page);
    return true;
  }
}
