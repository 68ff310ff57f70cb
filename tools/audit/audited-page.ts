import { readFileSync } from 'node:fs';
import { setTimeout as delay } from 'node:timers/promises';
import type { Browser, Frame, Page } from 'puppeteer-core';
import { builtFile } from '../../common/node/package-root.ts';
import { UserError } from '../../common/node/user-error.ts';
import { decodeValue } from '../../runtime/model/decode.ts';
import { type UpdateRecord, UpdateRecordSchema } from '../../runtime/model/records/update-record.ts';
import { restoreSnapshot, SnapshotSchema } from '../../runtime/model/snapshot.ts';
import type { RuntimeState } from '../../runtime/model/state.ts';

export interface FoundRuntime {
  /** Finds it again after a reload. */
  key: string;
  frame: Frame;
  state: RuntimeState;
}

const LOAD_PATIENCE_MS = 120_000;
/** How long after its load a page may take to start a runtime. */
const START_PATIENCE_MS = 5000;
const CALL_PATIENCE_MS = 30_000;
/** An app has started once it has loaded no further module for this long. */
const QUIET_MS = 400;

/** A page with the agent in it, seen from outside through `__HOTSCOPE__`. What it answers is checked. */
export class AuditedPage {
  private constructor(
    private readonly page: Page,
    private readonly url: string,
  ) {}

  static async create(browser: Browser, url: string): Promise<AuditedPage> {
    const page = await browser.newPage();
    page.on('dialog', (dialog) =>
      (dialog.type() === 'beforeunload' ? dialog.accept() : dialog.dismiss()).catch(() => {}),
    );
    await page.evaluateOnNewDocument(readFileSync(builtFile('agent.js'), 'utf8'));
    return new AuditedPage(page, url);
  }

  /** For what the page throws and does not catch, rejected promises too. */
  onUncaught(listener: (message: string) => void): void {
    this.page.on('pageerror', (error) => listener(String(error).split('\n')[0] ?? ''));
  }

  /** Loads the page afresh, and resolves to its runtimes once they have come to rest. */
  async load(): Promise<FoundRuntime[]> {
    // An address with a fragment would otherwise only scroll.
    await this.page.goto('about:blank');
    const response = await this.page.goto(this.url, { timeout: LOAD_PATIENCE_MS }).catch((error) => {
      throw new UserError(`Could not open ${this.url}. Is its dev server running? (${error.message})`, {
        cause: error,
      });
    });
    if (response && response.status() >= 400)
      throw new UserError(`${this.url} answered with status ${response.status()}.`);

    const loadedAt = Date.now();
    for (let before = -1; ; await delay(QUIET_MS)) {
      const runtimes = await this.runtimes();
      const modules = runtimes.reduce((sum, { state }) => sum + state.modules.size, 0);
      const patience = modules > 0 ? LOAD_PATIENCE_MS : START_PATIENCE_MS;
      const starting = runtimes.some(({ state }) => state.info.starting);
      const waited = Date.now() - loadedAt;
      if (starting && waited > CALL_PATIENCE_MS) {
        throw new UserError(
          `Cannot audit ${this.url}: a top-level await has kept it from starting for ${CALL_PATIENCE_MS / 1000} seconds.`,
        );
      }
      if (!starting && ((modules > 0 && modules === before) || waited > patience)) return runtimes;
      before = modules;
    }
  }

  async runtimes(): Promise<FoundRuntime[]> {
    const inFrames = this.page.frames().map(async (frame, index) => {
      const snapshot = decodeValue(SnapshotSchema, await call(frame, 'snapshot').catch(() => undefined));
      const states = snapshot.ok ? [...restoreSnapshot(snapshot.value).runtimes.values()] : [];
      return states.map((state) => ({ key: `${index} ${state.info.id}`, frame, state }));
    });
    return (await Promise.all(inFrames)).flat();
  }

  async rerun({ frame }: FoundRuntime, id: string): Promise<UpdateRecord> {
    const update = decodeValue(UpdateRecordSchema, await call(frame, 'rerun', id));
    if (!update.ok) throw new Error(`The page's answer is malformed: ${update.problem}.`);
    return update.value;
  }
}

function call(frame: Frame, method: string, ...args: unknown[]): Promise<unknown> {
  const giveUp = delay(CALL_PATIENCE_MS, undefined, { ref: false }).then(() => {
    throw new Error(`The page did not answer within ${CALL_PATIENCE_MS / 1000} seconds.`);
  });
  return Promise.race([frame.evaluate(`__HOTSCOPE__.${method}(...${JSON.stringify(args)})`), giveUp]);
}
