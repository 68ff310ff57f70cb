import { setTimeout as sleep } from 'node:timers/promises';
import { AppPage } from '../../support/app-page.js';
import { until } from '../../support/until.js';
import { showsMark } from './marks.js';

/** Only time can show that no reload follows. */
const QUIET_MS = 500;
const STREAMS = new Set(['eventsource', 'websocket']);

/** A tab as the browser sees it, with no help from Hotscope. */
export class WatchedTab {
  /** Errors and warnings of the console, uncaught errors and failed requests, without the numbers in them. */
  complaints = new Set();
  /** All that the app has logged, likewise. */
  logged = new Set();

  #pending = new Set();
  #lastActivity = Date.now();
  #born;

  /** `ready` is given the tab after each load, and waits for the app or brings it to the state under test. */
  static async open(t, browser, url, { agent, ready }) {
    const watched = new WatchedTab(ready);
    watched.tab = await AppPage.open(t, browser, url, { agent, prepare: (page) => watched.#watch(page) });
    await watched.settle();
    return watched;
  }

  constructor(ready) {
    this.ready = ready;
  }

  /** Waits until the page is loaded, ready and at rest. Returns whether it has reloaded since the last call. */
  async settle() {
    const before = this.#born;
    await until(async () => {
      const born = await this.tab.until(() => document.readyState === 'complete' && performance.timeOrigin);
      if (born !== this.#born) await this.ready?.(this.tab);
      this.#born = born;
      await sleep(QUIET_MS - (Date.now() - this.#lastActivity));
      if (this.#pending.size > 0) throw new Error(`Still loading ${[...this.#pending][0].url()}`);
      return (
        Date.now() - this.#lastActivity >= QUIET_MS &&
        born === (await this.tab.evaluate('performance.timeOrigin'))
      );
    }, 'the page to rest');
    return this.#born !== before;
  }

  /** What came of the save that wrote `mark`. It was ignored if nothing shows within `patience`. */
  async outcomeOf(mark, patience) {
    const arrived = async () =>
      (await this.tab.evaluate('performance.timeOrigin')) !== this.#born ||
      this.tab.evaluate(showsMark, mark);
    const hasArrived = await until(arrived, mark, patience).catch(() => false);
    this.#lastActivity = Date.now();
    if (await this.settle()) return 'reload';
    return hasArrived ? 'hot' : 'ignored';
  }

  /** The page's elements and text. Values of attributes are left out, since frameworks put times and ids there. */
  outline() {
    return this.tab.evaluate(() =>
      [...document.body.querySelectorAll(':not(script, link, style)')].map((element) =>
        [
          element.localName,
          ...element.getAttributeNames().sort(),
          element.children.length ? '' : element.textContent,
        ].join(' '),
      ),
    );
  }

  #watch(page) {
    const note = (set, text) => set.add(text.replaceAll(/\d+/g, '0'));
    const ended = (request) => this.#pending.delete(request) && (this.#lastActivity = Date.now());
    page.on('console', (message) => {
      note(this.logged, message.text());
      if (['error', 'warn'].includes(message.type())) note(this.complaints, message.text());
    });
    page.on('pageerror', (error) => note(this.complaints, error.message));
    page.on('request', (request) => {
      if (request.isNavigationRequest() && request.frame() === page.mainFrame()) this.#pending.clear();
      if (!STREAMS.has(request.resourceType()) && request.url().startsWith('http'))
        this.#pending.add(request);
      this.#lastActivity = Date.now();
    });
    page.on('response', (response) => {
      if (response.status() >= 400) note(this.complaints, `${response.status()} for ${response.url()}`);
      ended(response.request());
    });
    page.on('requestfailed', ended);
  }
}
