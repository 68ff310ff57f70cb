import { readFileSync } from 'node:fs';
import { after, before } from 'node:test';
import { launchBrowser } from '../../tools/browser/launch.ts';
import { startDevServer } from '../../bundler/dev/dev-server.ts';
import { builtFile } from '../../common/node/package-root.ts';
import { PAGE_FLAGS } from './browser-flags.js';
import { SpareTabs } from './spare-tabs.js';
import { TempApp } from './temp-app.js';
import { until } from './until.js';

const spareTabs = new SpareTabs();

/** One browser for a test file. Returns a function that gives it. */
export function useBrowser(launch = () => launchBrowser({ args: PAGE_FLAGS })) {
  let browser;
  before(async () => (browser = await launch()));
  after(() => browser?.close());
  return () => browser;
}

/** Serves `app` with the real dev server until the test ends. */
export async function serve(t, app, port = 0) {
  const server = await startDevServer(app.root, port);
  t.after(() => server.close());
  return server;
}

/** A browser tab on an app, seen through `__HOTSCOPE__`. */
export class AppPage {
  /** What the page threw and did not catch. */
  errors = [];

  #page;
  #pageWasLent = false;
  #noteError = (error) => this.errors.push(error.message);

  /**
   * A tab with storage of its own. Without the extension, the agent is injected as `hotscope audit` does it.
   * A later test may get the same tab, unless this one has had its `page` and so may have changed its settings.
   */
  static async open(t, browser, url, { agent = true, prepare } = {}) {
    const isUsual = agent && !prepare;
    let page = isUsual ? spareTabs.take(browser, url) : undefined;
    if (!page) {
      page = await newPage(await browser.createBrowserContext(), agent);
      spareTabs.follow(page);
    }
    const tab = new AppPage(page);
    t.after(async () => {
      page.off('pageerror', tab.#noteError);
      const isKept = isUsual && !tab.#pageWasLent && (await spareTabs.keep(page));
      if (!isKept) await page.browserContext().close();
    });
    return tab.#visit(url, prepare);
  }

  /** A tab that shares its storage with the others of `context`. */
  static async openIn(context, url, { agent = true, prepare } = {}) {
    return new AppPage(await newPage(context, agent)).#visit(url, prepare);
  }

  constructor(page) {
    this.#page = page;
    page.on('pageerror', this.#noteError);
  }

  /** Puppeteer's page. */
  get page() {
    this.#pageWasLent = true;
    return this.#page;
  }

  evaluate(code, ...args) {
    return this.#page.evaluate(code, ...args);
  }

  /** Waits until `code`, run in the page, gives something truthy; across reloads too. */
  until(code, ...args) {
    return until(() => this.#page.evaluate(code, ...args), String(code));
  }

  /** Calls a method of `__HOTSCOPE__`. */
  call(method, ...args) {
    return this.#page.evaluate((name, given) => __HOTSCOPE__[name](...given), method, args);
  }

  /** The runtime of this kind, or the first. */
  runtime(kind) {
    return until(
      async () => (await this.call('snapshot')).runtimes.find((each) => !kind || each.kind === kind),
      'a runtime',
    );
  }

  async module(id, kind) {
    return (await this.runtime(kind)).modules.find((module) => module.id === id);
  }

  /** Does `change`, and resolves to the update that it causes. After a reload, the new page has loaded by then. */
  async update(change, kind) {
    const { updates, born } = await until(() => this.evaluate(readUpdates, kind), 'a runtime');
    const lastId = updates.at(-1)?.id ?? 0;
    await change();
    const update = await until(
      async () => (await this.evaluate(readUpdates, kind, lastId))?.updates[0],
      'an update',
    );
    if (update.outcome === 'reload')
      await this.until((old) => performance.timeOrigin !== old && document.readyState === 'complete', born);
    return update;
  }

  async #visit(url, prepare) {
    await prepare?.(this.#page);
    await this.#page.goto(url);
    return this;
  }
}

/** Runs in the page, so that a large snapshot need not leave it. Without `afterId`, it gives only the last update. */
async function readUpdates(kind, afterId) {
  const runtime = (await __HOTSCOPE__.snapshot()).runtimes.find((each) => !kind || each.kind === kind);
  if (!runtime) return undefined;
  const updates =
    afterId === undefined ? runtime.updates.slice(-1) : runtime.updates.filter(({ id }) => id > afterId);
  return { updates, born: performance.timeOrigin };
}

async function newPage(context, withAgent) {
  const page = await context.newPage();
  if (withAgent) await page.evaluateOnNewDocument(readFileSync(builtFile('agent.js'), 'utf8'));
  return page;
}

/** The usual start of a test: an app with these files, served, and open in a tab. */
export async function runApp(t, browser, files, options) {
  const app = new TempApp(t, files);
  const server = await serve(t, app);
  return { app, server, tab: await AppPage.open(t, browser, server.url, options) };
}
