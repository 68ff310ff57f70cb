import { readFileSync } from 'node:fs';
import { after, before } from 'node:test';
import { launchBrowser } from '../../tools/browser/launch.ts';
import { startDevServer } from '../../bundler/dev/dev-server.ts';
import { builtFile } from '../../common/node/package-root.ts';
import { TempApp } from './temp-app.js';
import { until } from './until.js';

/** One browser for a test file. Returns a function that gives it. */
export function useBrowser(launch = launchBrowser) {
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

  /** A tab with storage of its own. Without the extension, the agent is injected as `hotscope audit` does it. */
  static async open(t, browser, url, options) {
    const context = await browser.createBrowserContext();
    t.after(() => context.close());
    return AppPage.openIn(context, url, options);
  }

  /** A tab that shares its storage with the others of `context`. */
  static async openIn(context, url, { agent = true, prepare } = {}) {
    const page = await context.newPage();
    if (agent) await page.evaluateOnNewDocument(readFileSync(builtFile('agent.js'), 'utf8'));
    const opened = new AppPage(page);
    await prepare?.(page);
    await page.goto(url);
    return opened;
  }

  constructor(page) {
    this.page = page;
    page.on('pageerror', (error) => this.errors.push(error.message));
  }

  evaluate(code, ...args) {
    return this.page.evaluate(code, ...args);
  }

  /** Waits until `code`, run in the page, gives something truthy; across reloads too. */
  until(code, ...args) {
    return until(() => this.page.evaluate(code, ...args), String(code));
  }

  /** Calls a method of `__HOTSCOPE__`. */
  call(method, ...args) {
    return this.page.evaluate((name, given) => __HOTSCOPE__[name](...given), method, args);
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
    const lastId = (await this.runtime(kind)).updates.at(-1)?.id ?? 0;
    const born = await this.evaluate('performance.timeOrigin');
    await change();
    const update = await until(
      async () => (await this.runtime(kind)).updates.find(({ id }) => id > lastId),
      'an update',
    );
    if (update.outcome === 'reload')
      await this.until((old) => performance.timeOrigin !== old && document.readyState === 'complete', born);
    return update;
  }
}

/** The usual start of a test: an app with these files, served, and open in a tab. */
export async function runApp(t, browser, files, options) {
  const app = new TempApp(t, files);
  const server = await serve(t, app);
  return { app, server, tab: await AppPage.open(t, browser, server.url, options) };
}
