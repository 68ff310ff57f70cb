import { setTimeout as delay } from 'node:timers/promises';
import { UserError } from '../../common/node/user-error.ts';
import { summarize } from '../../runtime/analysis/summary.ts';
import type { SideEffectRecord } from '../../runtime/model/records/side-effect-record.ts';
import type { UpdateError } from '../../runtime/model/records/update-record.ts';
import type { AuditedPage, FoundRuntime } from './audited-page.ts';
import type { RuntimeReport } from './report.ts';

export type OnProgress = (done: number, total: number, module: string) => void;

/** Time for what a re-run has scheduled to start, and for what ends by itself to end. */
const AFTERMATH_MS = 1200;
/** Time for a promise that a re-run has left rejected to be reported. */
const UNCAUGHT_MS = 15;

/** A dev server goes on serving the last good code, of which an audit would say nothing useful. */
export function requireCompiling({ frame, state: { info } }: FoundRuntime): void {
  if (info.compileError)
    throw new UserError(`Cannot audit ${frame.url()}: it does not compile.\n${info.compileError}`);
}

/** Re-runs the hot modules of one runtime, and gathers what they leak and throw. */
export class RuntimeAudit {
  private readonly leaks = new Map<string, SideEffectRecord>();
  private readonly throwers = new Map<string, UpdateError>();
  private readonly skipped: string[] = [];
  /** What the page throws as it loads, which no re-run is to blame for. */
  private readonly thrownAnyway: Set<string>;

  constructor(
    private readonly page: AuditedPage,
    private found: FoundRuntime,
    /** Grows as the page throws. */
    private readonly uncaught: string[],
  ) {
    this.thrownAnyway = new Set(uncaught.splice(0));
  }

  async run(onProgress: OnProgress): Promise<RuntimeReport> {
    const { state, frame } = this.found;
    const frameUrl = frame.url();
    const { appModules, hot, topBlockers } = summarize(state);
    const { kind, label, unavailable } = state.info;
    const broken = [...state.modules.values()].findLast(({ failed }) => failed);
    if (broken) {
      const reason = `Cannot audit ${frameUrl}: ${broken.id} throws as the page loads.`;
      throw new UserError([reason, ...this.thrownAnyway].join('\n'));
    }
    if (unavailable.leaks !== undefined) this.skipped.push(`Leaks: ${unavailable.leaks}`);

    for (const [index, id] of hot.entries()) {
      onProgress(index, hot.length, id);
      if (!(await this.rerun(id))) await this.startOver(id);
    }
    await this.collectAftermath(hot.at(-1) ?? '');
    const { leaks, throwers, skipped } = this;
    return {
      kind,
      label,
      frameUrl,
      appModules,
      hotModules: hot.length,
      topBlockers,
      leaks: [...leaks.values()],
      throwers: [...throwers.values()],
      skipped,
    };
  }

  /** Resolves to whether the app is still sound. */
  private async rerun(id: string): Promise<boolean> {
    try {
      const { outcome, errors, reason } = await this.page.rerun(this.found, id);
      if (outcome === 'reload') this.skipped.push(`${id}: ${reason}`);
      errors.forEach((error) => this.noteError(error));
      await delay(UNCAUGHT_MS);
      this.blameUncaught(id);
      return errors.every(({ action }) => action === 'dispose');
    } catch (error) {
      const [why = ''] = (error as Error).message.split('\n');
      const message = why.includes('context was destroyed') ? 'It made the page navigate or reload.' : why;
      // A module that a reload has not loaded again has done nothing wrong.
      if (/has no module|has not run/.test(why)) this.skipped.push(`${id}: ${why}`);
      else this.noteError({ action: 'run', module: id, message, location: null });
      return false;
    }
  }

  private blameUncaught(module: string): void {
    const known = new Set([
      ...this.thrownAnyway,
      ...[...this.throwers.values()].map(({ message }) => message),
    ]);
    for (const message of this.uncaught.splice(0)) {
      if (!known.has(message)) this.noteError({ action: 'run', module, message, location: null });
    }
  }

  private noteError(error: UpdateError): void {
    this.throwers.set(JSON.stringify([error.action, error.module, error.message]), error);
  }

  /** A half-run app would make the modules after this one look broken too. */
  private async startOver(lastRerun: string): Promise<void> {
    await this.collectAftermath(lastRerun);
    const again = (await this.page.load()).find(({ key }) => key === this.found.key);
    if (!again) throw new UserError('The page no longer has its runtime after a reload.');
    this.found = again;
  }

  private async collectAftermath(lastRerun: string): Promise<void> {
    await delay(AFTERMATH_MS);
    this.blameUncaught(lastRerun);
    const current = (await this.page.runtimes()).find(({ key }) => key === this.found.key);
    // The server's word may have come only after the audit had started.
    if (current) requireCompiling(current);
    for (const leak of current?.state.leaks.values() ?? []) {
      const { module, kind, label, location } = leak;
      const key = JSON.stringify([module, kind, label, location?.file, location?.line]);
      if (!this.leaks.has(key)) this.leaks.set(key, leak);
    }
  }
}
