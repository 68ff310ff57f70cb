import { EventEmitter, once } from 'node:events';
import { setTimeout as delay } from 'node:timers/promises';
import type { Browser, Page } from 'puppeteer-core';
import type { TreeApp } from './tree-app.ts';

/** Between saves, so that no watcher merges two. */
const PAUSE_MS = 150;
const PATIENCE_MS = 600_000;

/** A tab on a `TreeApp`. Times run from this process to the page's `report` call arriving back here. */
export class TimedPage {
  private readonly reports = new EventEmitter();

  private constructor(readonly page: Page) {}

  static async open(browser: Browser): Promise<TimedPage> {
    const timed = new TimedPage(await browser.newPage());
    const session = await timed.page.createCDPSession();
    session.on('Runtime.bindingCalled', ({ payload }) => timed.reports.emit(payload, performance.now()));
    await session.send('Runtime.enable');
    await session.send('Runtime.addBinding', { name: 'report' });
    return timed;
  }

  async load(url: string, since = performance.now()): Promise<number> {
    const [startedAt] = await Promise.all([
      this.reported('started'),
      this.page.goto(url, { timeout: PATIENCE_MS }),
    ]);
    return startedAt - since;
  }

  async save(app: TreeApp, pause = PAUSE_MS): Promise<number> {
    if (pause > 0) await delay(pause);
    const ran = this.reported(app.nextVersion);
    const savedAt = performance.now();
    app.saveLeaf();
    return (await ran) - savedAt;
  }

  private async reported(what: string): Promise<number> {
    return (await once(this.reports, what, { signal: AbortSignal.timeout(PATIENCE_MS) }))[0];
  }
}
