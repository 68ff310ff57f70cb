import type { AdapterHost } from '../../agent/host.ts';
import { reportFault } from '../../agent/page/guard.ts';
import { natives } from '../../agent/page/natives.ts';
import type { Cause } from '../../model/records/cause.ts';
import { HMR_IS_OFF } from '../shared/wording.ts';
import { type BuildReports, changedBetween, trailOf } from './build-report.ts';
import type { Bundle } from './bundle.ts';
import type { Reaction, SocketListener } from './dev-socket.ts';
import { RESTARTED } from './manifest-request.ts';
import { parseName } from './module-names.ts';
import type { BuildReport } from './protocol.ts';
import type { CompileError } from './server-messages.ts';
import { readUpdates, type UpdateContents } from './update-files.ts';
import type { UpdateSubjects } from './update-subjects.ts';
import type { WebpackUpdates } from './updates.ts';

const UPDATES_OFF: Cause = { kind: 'updates-off', setting: 'hot: false with liveReload: false' };
const UNNAMED_RELOAD =
  "The dev server asked for a reload and named no file, as it does when the page's HTML or its first chunks change.";
/** A watcher may report one save twice, and the second compilation then changes nothing. */
const ECHO_MS = 1000;

/**
 * Deals with builds as the socket announces them. While one update waits inside the runtime, that looks at no other
 * and can re-run nothing. So when the user holds updates, they are stopped here, before the client hears of them.
 */
export class Announcements implements SocketListener {
  private reading: Promise<void> = Promise.resolve();
  private unread = 0;
  private lastSkipped?: number;
  /** The last build that was stopped, until the client hears of it. A server may announce one build twice. */
  private stopped?: { hash: string; deliveries: (() => void)[] };
  /** The build that the last update which was read here leads to. */
  private readUpTo?: string;
  private building?: string;

  constructor(
    private readonly bundle: Bundle,
    private readonly host: AdapterHost,
    private readonly updates: WebpackUpdates,
    private readonly reports: BuildReports,
    private readonly subjects: UpdateSubjects,
  ) {}

  onBuilding(file: string): void {
    this.building = file;
  }

  onBuild(hash: string, reaction: Reaction, deliver: () => void): void {
    const { bundle, host, updates } = this;
    if (this.stopped?.hash === hash) return void this.stopped.deliveries.push(deliver);
    const isBacklogged = updates.isBusy || this.unread > 0;
    const previous = (isBacklogged && updates.announced?.hash) || bundle.hash;
    if (updates.announced?.hash === hash) return deliver();
    const { at } = (updates.announced = { hash, at: natives.epochNow() });
    const mustStop = reaction !== 'update' || host.updates.holding || updates.isJammed || isBacklogged;
    if (!mustStop || hash.includes(previous)) return deliver();

    const stopped = (this.stopped = { hash, deliveries: [deliver] });
    const deliverAll = (): void => {
      if (this.stopped === stopped) this.stopped = undefined;
      for (const each of stopped.deliveries) each();
    };
    this.unread++;
    this.inTurn(async (report) => {
      const saved = report && changedBetween(report, previous, hash);
      const isRestarted = report && !saved;
      const contents = reaction === 'update' && !isRestarted ? await this.read(previous, hash) : undefined;
      const subject =
        contents && (await this.subjects.of(contents.modules, contents.manifests, saved, contents.code));
      const build = report?.builds.findLast((each) => hash.includes(each.hash));
      const trail = trailOf(build, at);
      this.unread--;
      if (reaction === 'none')
        host.updates.skip({ changed: report?.latest?.changed ?? [], trail, cause: UPDATES_OFF });
      else if (isRestarted) updates.reloadFor({ changed: [], reloadReason: RESTARTED }, deliverAll);
      else if (reaction === 'reload')
        updates.reloadFor({ changed: saved ?? [], trail, reloadReason: HMR_IS_OFF }, deliverAll);
      // The client will find no update either, and what it does then can be held too.
      else if (!contents && !updates.isJammed) deliverAll();
      else updates.enqueue({ trigger: 'save', changed: saved ?? [], ...subject, trail }, deliverAll, hash);
    });
  }

  onNoUpdate(error: CompileError | undefined): void {
    const at = natives.epochNow();
    const cause: Cause = error ? { kind: 'compile-error', message: error.message } : { kind: 'same-output' };
    const isEcho = !error && at - (this.updates.announced?.at ?? 0) < ECHO_MS;
    const { building } = this;
    this.inTurn((report) => {
      if (!report) return isEcho ? undefined : this.skipUnreported(cause, error?.module, building, at);
      const { latest, builds } = report;
      if (latest?.savedAt === undefined || latest.savedAt < performance.timeOrigin) return;
      if ([this.lastSkipped, error ? undefined : builds.at(-1)?.savedAt].includes(latest.savedAt)) return;
      this.lastSkipped = latest.savedAt;
      this.host.updates.skip({ changed: latest.changed, cause, trail: trailOf(latest, at) });
    });
  }

  onReloadRequest(file: string | undefined, deliver: () => void): void {
    const module = file && this.subjects.fileAt(file);
    const reloadReason = file ? ({ kind: 'static-file', file: module ?? file } as const) : UNNAMED_RELOAD;
    this.updates.reloadFor({ changed: module ? [module] : [], reloadReason }, deliver);
  }

  private skipUnreported(
    cause: Cause,
    module: string | undefined,
    path: string | undefined,
    sent: number,
  ): void {
    const { host } = this;
    const file = (path && this.subjects.fileAt(path)) ?? (module && parseName(module).file);
    if (file || cause.kind === 'compile-error')
      host.updates.skip({ changed: file ? [file] : [], cause, trail: { sent } });
    else this.subjects.noteUnnamed();
  }

  private async read(previous: string, hash: string): Promise<UpdateContents | undefined> {
    const { bundle, readUpTo, updates } = this;
    const from = readUpTo !== undefined && previous.includes(readUpTo) ? readUpTo : bundle.hash;
    const peek = (each: string): ReturnType<typeof updates.manifest.peek> => updates.manifest.peek(each);
    const contents = await readUpdates(bundle, peek, from, hash).catch(() => undefined);
    this.readUpTo = contents?.reaches;
    return contents;
  }

  /** In the order of the announcements. */
  private inTurn(use: (report: BuildReport | undefined) => void | Promise<void>): void {
    this.reading = this.reading
      .then(() => this.reports.fetch())
      .then(use)
      .catch(reportFault);
  }
}
