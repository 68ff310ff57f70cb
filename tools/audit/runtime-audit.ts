import { setTimeout as delay } from 'node:timers/promises';
import { UserError } from '../../common/node/user-error.ts';
import { hotspotsOf } from '../../runtime/analysis/hotspots/index.ts';
import { problemsOf } from '../../runtime/analysis/problems.ts';
import { summarize } from '../../runtime/analysis/summary.ts';
import type { Problem } from '../../runtime/model/records/problem.ts';
import type { SideEffectRecord } from '../../runtime/model/records/side-effect-record.ts';
import type { UpdateError } from '../../runtime/model/records/update-record.ts';
import type { AuditedPage, FoundRuntime } from './audited-page.ts';
import { CoverageTally } from './coverage.ts';
import type { RuntimeReport } from './report.ts';

export type OnProgress = (done: number, total: number, module: string) => void;

/** With the wait for the page to settle: time for what a re-run has scheduled to start, or to end by itself. */
const AFTERMATH_MS = 700;
/** Time for a promise that a re-run has left rejected to be reported. */
const UNCAUGHT_MS = 15;

const LEFT_THE_PAGE =
  'The page navigated or reloaded after this re-run or an earlier one, so leaks could not be read.';

/** A dev server goes on serving the last good code, of which an audit would say nothing useful. */
export function requireCompiling({ frame, state: { info } }: FoundRuntime): void {
  if (info.compileError)
    throw new UserError(`Cannot audit ${frame.url()}: it does not compile.\n${info.compileError}`);
}

/** Re-runs the hot modules of one runtime, and gathers what they leak and throw. */
export class RuntimeAudit {
  private readonly leaks = new Map<string, SideEffectRecord>();
  private readonly throwers = new Map<string, UpdateError>();
  private readonly problems = new Map<string, Problem>();
  private readonly skipped = new Set<string>();
  /** What the page throws as it loads, which no re-run is to blame for. */
  private readonly thrownAnyway: Set<string>;
  private readonly frameUrl: string;
  readonly tally = new CoverageTally();
  /** The same for all pages of one app. */
  readonly app: string;

  constructor(
    private readonly page: AuditedPage,
    private readonly url: string,
    private found: FoundRuntime,
  ) {
    this.thrownAnyway = new Set(page.uncaught.splice(0));
    this.frameUrl = found.frame.url();
    this.app = `${URL.canParse(this.frameUrl) && new URL(this.frameUrl).origin} ${found.state.info.id}`;
  }

  async run(onProgress: OnProgress): Promise<void> {
    const { info, modules } = this.found.state;
    const broken = [...modules.values()].findLast(({ failed }) => failed);
    if (broken) {
      const reason = `Cannot audit ${this.frameUrl}: ${broken.id} throws as the page loads.`;
      throw new UserError([reason, ...this.thrownAnyway].join('\n'));
    }
    if (info.unavailable.leaks !== undefined) this.skipped.add(`Leaks: ${info.unavailable.leaks}`);
    this.noteProblems();

    // A timer, or a re-run itself, may load more modules while the audit is at work.
    const tried = new Set<string>();
    for (let untried = this.findHot(tried); untried.length > 0; untried = this.findHot(tried)) {
      const total = tried.size + untried.length;
      for (const id of untried) {
        onProgress(tried.size, total, id);
        tried.add(id);
        const isSound = (await this.rerun(id)) && (!info.missesFirstSubscriptions || (await this.rerun(id)));
        if (!isSound) await this.startOver(id);
      }
      const lastRerun = untried.at(-1) ?? '';
      if (!(await this.collectAftermath(lastRerun)))
        this.noteError({ action: 'run', module: lastRerun, message: LEFT_THE_PAGE, location: null });
    }
  }

  /** `told` has what earlier pages have reported, which is left out, and gets what this one adds. */
  report(told: Set<string>): RuntimeReport {
    const { url, frameUrl, tally, skipped, found } = this;
    const untold = <Row>(rows: Map<string, Row>): Row[] =>
      [...rows].flatMap(([key, row]) => {
        const isNew = !told.has(`${this.app} ${key}`);
        told.add(`${this.app} ${key}`);
        return isNew ? [row] : [];
      });
    return {
      kind: found.state.info.kind,
      label: found.state.info.label,
      url,
      frameUrl,
      appModules: tally.coverage.loaded,
      hotModules: tally.hotModules,
      coverage: tally.coverage,
      topBlockers: summarize(found.state).topBlockers,
      cuts: found.cuts,
      wideReruns: hotspotsOf(found.state).filter((hotspot) => hotspot.kind !== 'cut'),
      leaks: untold(this.leaks),
      throwers: untold(this.throwers),
      problems: untold(this.problems),
      skipped: [...skipped],
    };
  }

  private findHot(tried: Set<string>): string[] {
    const { hot } = summarize(this.found.state);
    this.tally.notePage(this.found.state, hot);
    return hot.filter((id) => !tried.has(id) && !this.found.state.modules.get(id)?.handledBy);
  }

  /** Resolves to whether the app is still sound. */
  private async rerun(id: string): Promise<boolean> {
    try {
      const { outcome, errors, reason } = await this.page.rerun(this.found, id);
      if (outcome === 'reload') this.skipped.add(`${id}: ${reason}`);
      else this.tally.noteRerun(id);
      errors.forEach((error) => this.noteError(error));
      await delay(UNCAUGHT_MS);
      this.blameUncaught(id);
      return errors.every(({ action }) => action === 'dispose');
    } catch (error) {
      const [why = ''] = (error as Error).message.split('\n');
      const message = why.includes('context was destroyed') ? 'It made the page navigate or reload.' : why;
      // A module that a reload has not loaded again has done nothing wrong.
      if (/has no module|has not run/.test(why)) this.skipped.add(`${id}: ${why}`);
      else this.noteError({ action: 'run', module: id, message, location: null });
      return false;
    }
  }

  private blameUncaught(module: string): void {
    const known = new Set([
      ...this.thrownAnyway,
      ...[...this.throwers.values()].map(({ message }) => message),
    ]);
    for (const message of this.page.uncaught.splice(0)) {
      if (!known.has(message)) this.noteError({ action: 'run', module, message, location: null });
    }
  }

  private noteError(error: UpdateError): void {
    this.throwers.set(JSON.stringify([error.action, error.module, error.message]), error);
  }

  private noteProblems(): void {
    const { state } = this.found;
    for (const problem of problemsOf(state)) {
      // A tab of the user's own remembers saves from before the audit.
      const isOfEarlierPage = problem.update !== null && problem.update < (state.info.page?.firstUpdate ?? 0);
      if (!isOfEarlierPage) this.problems.set(JSON.stringify([problem.code, problem.message]), problem);
    }
  }

  /** A half-run app would make the modules after this one look broken too. */
  private async startOver(lastRerun: string): Promise<void> {
    await this.collectAftermath(lastRerun);
    const again = (await this.page.load(this.url)).find(({ key }) => key === this.found.key);
    if (!again) throw new UserError('The page no longer has its runtime after a reload.');
    this.found = again;
  }

  /** Resolves to false if the page has been replaced, and its leaks have gone with it. */
  private async collectAftermath(lastRerun: string): Promise<boolean> {
    await delay(AFTERMATH_MS);
    const current = (await this.page.settle()).find(({ key }) => key === this.found.key);
    this.blameUncaught(lastRerun);
    // The server's word may have come only after the audit had started.
    if (current) requireCompiling(current);
    for (const leak of current?.state.leaks.values() ?? []) {
      const { module, kind, label, location } = leak;
      const key = JSON.stringify([module, kind, label, location?.file, location?.line]);
      if (!this.leaks.has(key)) this.leaks.set(key, leak);
    }
    const isSamePage = current?.loadedAt === this.found.loadedAt;
    this.found = current ?? this.found;
    this.noteProblems();
    return isSamePage;
  }
}
