import type { UpdatesHost } from '../../agent/host.ts';
import { reportFault } from '../../agent/page/guard.ts';
import { natives } from '../../agent/page/natives.ts';
import type { Cause } from '../../model/records/cause.ts';
import { HMR_IS_OFF } from '../shared/wording.ts';
import { changedBetween, fetchBuildReport, trailOf } from './build-report.ts';
import type { Reaction, SocketListener } from './dev-socket.ts';
import { RESTARTED } from './manifest-request.ts';
import type { BuildReport, WebpackHandle } from './protocol.ts';
import type { WebpackUpdates } from './updates.ts';

const NO_REPORT =
  "The dev server has a new build, and did not answer Hotscope's request for what changed in it.";
const UPDATES_OFF: Cause = { kind: 'updates-off', setting: 'hot: false with liveReload: false' };

/**
 * Deals with builds as the socket announces them. While one update waits inside the runtime, that looks at no other
 * and can re-run nothing. So when the user holds updates, they are stopped here, before the client hears of them.
 */
export class Announcements implements SocketListener {
  private reading: Promise<void> = Promise.resolve();
  private unread = 0;
  private lastSkipped?: number;

  constructor(
    private readonly handle: WebpackHandle,
    private readonly host: UpdatesHost,
    private readonly updates: WebpackUpdates,
    private readonly moduleIds: () => Iterable<string>,
  ) {}

  onBuild(hash: string, reaction: Reaction, deliver: () => void): void {
    const { host, updates } = this;
    const isBacklogged = updates.isBusy || this.unread > 0;
    const previous = (isBacklogged && updates.announced?.hash) || this.handle.require.h();
    const { at } = (updates.announced = { hash, at: natives.epochNow() });
    const mustStop = reaction !== 'update' || host.holding || updates.isJammed || isBacklogged;
    if (!mustStop || hash.includes(previous)) return deliver();

    this.unread++;
    this.withReport((report) => {
      this.unread--;
      const changed = report && changedBetween(report, previous, hash);
      const trail = trailOf(
        report?.builds.findLast((build) => hash.includes(build.hash)),
        at,
      );
      if (reaction === 'none')
        host.skip({ changed: report?.latest?.changed ?? [], trail, cause: UPDATES_OFF });
      else if (!changed)
        updates.reloadFor({ changed: [], reloadReason: report ? RESTARTED : NO_REPORT }, deliver);
      else if (reaction === 'reload')
        updates.reloadFor({ changed, trail, reloadReason: HMR_IS_OFF }, deliver);
      else updates.enqueue({ trigger: 'save', changed, trail }, deliver, hash);
    });
  }

  onNoUpdate(compileError: string | undefined): void {
    const at = natives.epochNow();
    this.withReport((report) => {
      const { latest, builds = [] } = report ?? {};
      // The server repeats its last errors to each new page, and the watcher may report one save twice.
      if (latest?.savedAt === undefined || latest.savedAt < performance.timeOrigin) return;
      const recorded = [this.lastSkipped, compileError === undefined ? builds.at(-1)?.savedAt : undefined];
      if (recorded.includes(latest.savedAt)) return;
      this.lastSkipped = latest.savedAt;
      const cause: Cause =
        compileError === undefined
          ? { kind: 'same-output' }
          : { kind: 'compile-error', message: compileError };
      this.host.skip({ changed: latest.changed, cause, trail: trailOf(latest, at) });
    });
  }

  onStaticChange(file: string, deliver: () => void): void {
    // The server gives a path on its disk.
    const path = file.replaceAll('\\', '/');
    const module = [...this.moduleIds()]
      .filter((id) => path.endsWith(id))
      .sort((a, b) => b.length - a.length)[0];
    const reloadReason = { kind: 'static-file', file: module ?? file } as const;
    this.updates.reloadFor({ changed: module === undefined ? [] : [module], reloadReason }, deliver);
  }

  /** In the order of the announcements. */
  private withReport(use: (report: BuildReport | undefined) => void): void {
    this.reading = this.reading
      .then(() => fetchBuildReport(this.handle))
      .then(use)
      .catch(reportFault);
  }
}
