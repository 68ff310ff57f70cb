import { readFileSync } from 'node:fs';
import { setTimeout as delay } from 'node:timers/promises';
import type { Frame, HTTPResponse, Page } from 'puppeteer-core';
import * as v from 'valibot';
import { builtFile } from '../../common/node/package-root.ts';
import { UserError } from '../../common/node/user-error.ts';
import type { Cut } from '../../runtime/analysis/hotspots/cuts.ts';
import { decodeValue } from '../../runtime/model/decode.ts';
import { ModuleRecordSchema } from '../../runtime/model/records/module-record.ts';
import { type UpdateRecord, UpdateRecordSchema } from '../../runtime/model/records/update-record.ts';
import { restoreSnapshot, SnapshotSchema } from '../../runtime/model/snapshot.ts';
import type { RuntimeState } from '../../runtime/model/state.ts';
import { PendingRequests } from './pending-requests.ts';
import { untilSettled } from './settle.ts';
import type { Setup } from './setup.ts';

export interface FoundRuntime {
  /** Finds it again after a reload. */
  key: string;
  frame: Frame;
  /** Changes when the frame loads another document. */
  loadedAt: unknown;
  state: RuntimeState;
  /** As the page counts them. It also knows the modules that only its server has loaded. */
  cuts: Cut[];
}

const CutSchema = v.object({ importer: v.string(), imported: v.string(), frees: v.number() });
/** What the page's API adds to a snapshot. */
const ExtrasSchema = v.object({
  runtimes: v.array(
    v.object({
      cuts: v.array(CutSchema),
      modules: v.array(v.object({ parts: v.optional(v.array(ModuleRecordSchema), []) })),
    }),
  ),
});

const LOAD_PATIENCE_MS = 120_000;
const CALL_PATIENCE_MS = 30_000;
const SETUP_QUIET_MS = 300;
const SETUP_PATIENCE_MS = 5000;

/** A tab with the agent in it, seen from outside through `__HOTSCOPE__`. What it answers is checked. */
export class AuditedPage {
  /** What the page has thrown and not caught since it was loaded, rejected promises too. Its reader empties it. */
  readonly uncaught: string[] = [];
  private readonly requests: PendingRequests;
  /** What the tab showed when the audit got it. */
  private readonly firstUrl: string;

  private constructor(
    private readonly page: Page,
    private readonly setup: Setup,
    private readonly agentScript: string,
  ) {
    this.firstUrl = page.url();
    this.requests = new PendingRequests(page);
    page.on('pageerror', (error) => this.uncaught.push(String(error).split('\n')[0] ?? ''));
    page.on('dialog', (dialog) =>
      (dialog.type() === 'beforeunload' ? dialog.accept() : dialog.dismiss()).catch(() => {}),
    );
  }

  static async create(page: Page, setup: Setup): Promise<AuditedPage> {
    const { identifier } = await page.evaluateOnNewDocument(readFileSync(builtFile('agent.js'), 'utf8'));
    return new AuditedPage(page, setup, identifier);
  }

  /** Gives the user's setup the page, whatever its status: before a login that may well be 401. */
  async prepare(url: string): Promise<void> {
    if (!this.setup.prepare) return;
    await this.open(url);
    await this.setup.prepare(this.page, { url });
    // The setup may have ended on the click that logs in.
    await this.page
      .waitForNetworkIdle({ idleTime: SETUP_QUIET_MS, timeout: SETUP_PATIENCE_MS })
      .catch(() => {});
  }

  /** Loads an address afresh, and resolves to its runtimes once they have settled. */
  async load(url: string): Promise<FoundRuntime[]> {
    const status = (await this.open(url))?.status() ?? 0;
    if (status >= 400) throw new UserError(`${url} answered with status ${status}.`);
    const runtimes = await this.settle();
    if (!this.setup.afterLoad) return runtimes;
    await this.setup.afterLoad(this.page, { url });
    return this.settle();
  }

  settle(): Promise<FoundRuntime[]> {
    return untilSettled(this.page.url(), this.requests, () => this.runtimes());
  }

  /** Leaves a user's tab as it was found: at its address, and without what the re-runs have left in it. */
  async handBack(): Promise<void> {
    try {
      await this.page.removeScriptToEvaluateOnNewDocument(this.agentScript);
      await this.open(this.firstUrl);
    } catch {
      // The user has closed the tab, or the server has gone.
    }
  }

  private async open(url: string): Promise<HTTPResponse | null> {
    const { page } = this;
    const options = { timeout: LOAD_PATIENCE_MS };
    try {
      // An address that differs in its fragment alone would only scroll.
      if (page.url() !== url && page.url().split('#')[0] === url.split('#')[0])
        await page.goto('about:blank');
      this.uncaught.length = 0;
      return await (page.url() === url ? page.reload(options) : page.goto(url, options));
    } catch (error) {
      const { message } = error as Error;
      throw new UserError(`Could not open ${url}. Is its dev server running? (${message})`, { cause: error });
    }
  }

  private async runtimes(): Promise<FoundRuntime[]> {
    const inFrames = this.page.frames().map(async (frame, index) => {
      const answer = await call(frame, 'snapshot').catch(() => undefined);
      const snapshot = decodeValue(SnapshotSchema, answer);
      const decoded = decodeValue(ExtrasSchema, answer);
      const extras = decoded.ok ? decoded.value.runtimes : [];
      for (const [at, runtime] of snapshot.ok ? snapshot.value.runtimes.entries() : [])
        runtime.modules = runtime.modules.concat(extras[at]?.modules.flatMap(({ parts }) => parts) ?? []);
      const states = snapshot.ok ? [...restoreSnapshot(snapshot.value).runtimes.values()] : [];
      const loadedAt = states[0] && (await frame.evaluate('performance.timeOrigin').catch(() => undefined));
      return states.map((state, at) => ({
        key: `${index} ${state.info.id}`,
        frame,
        loadedAt,
        state,
        cuts: extras[at]?.cuts ?? [],
      }));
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
