import type { AdapterHost, IncomingUpdate, Reason } from '../../agent/host.ts';
import { guard, reportFault } from '../../agent/page/guard.ts';
import { natives, pause } from '../../agent/page/natives.ts';
import type { Cause } from '../../model/records/cause.ts';
import type { UpdateRecord } from '../../model/records/update-record.ts';
import { type BuildReports, trailOf } from './build-report.ts';
import type { Bundle } from './bundle.ts';
import type { DevClient } from './dev-client.ts';
import type { Instances } from './instances.ts';
import { ManifestRequest } from './manifest-request.ts';
import type { ModuleIds } from './module-ids.ts';
import { isLazyProxy } from './module-names.ts';
import { SideFiles } from './side-files.ts';
import { readUpdate } from './update-files.ts';
import type { Subject, UpdateSubjects } from './update-subjects.ts';
import type { HotStatus, Manifest, RawId, WebpackHot } from './webpack-runtime.ts';

const AFTER_FAILURE = "The update failed, and the dev server's client answers a failed update with a reload.";
const WITH_EARLIER_RELOAD = 'An earlier update reloads the page, which brings this code too.';
const JAMMED =
  'an earlier update broke off halfway, and the runtime takes no other until the page is reloaded';

type Arrival = Omit<IncomingUpdate, 'apply'> & Subject;

/** The update that the agent is recording. */
interface ActiveUpdate {
  changed: string[];
  /** The build to reach, where that may take the runtime several downloads. */
  hash?: string;
  /** The instances that the downloaded code is to replace. */
  replaced: Map<string, WebpackHot>;
  end(after?: Promise<void>): void;
}

/**
 * Puts a webpack runtime's updates through the agent, without making a call of its own: the runtime waits for the
 * promises of its download and status handlers, and that is where an update or a reload is kept waiting.
 */
export class WebpackUpdates {
  /** The latest build that the socket has announced. Only some clients have a socket that we can read. */
  announced?: { hash: string; at: number };
  /** Adds what a framework knows of the save behind an update. */
  complete?: (arrival: Arrival, hash?: string) => Arrival;
  onApplied?: () => void;
  /** Set for a client that answers any failed check with a reload. */
  reloadsAfterFailedCheck = false;
  readonly manifest: ManifestRequest;
  private following = false;
  private status: HotStatus = 'idle';
  private active?: ActiveUpdate;
  private recorded?: Promise<UpdateRecord>;
  private readonly sideFiles = new SideFiles();
  private queued = 0;
  private releaseDownload?: () => void;
  private rerunning = false;
  private jammed = false;
  private manifestFailure?: Cause;

  constructor(
    private readonly bundle: Bundle,
    private readonly host: AdapterHost,
    private readonly ids: ModuleIds,
    private readonly instances: Instances,
    private readonly client: DevClient,
    private readonly subjects: UpdateSubjects,
    reports: BuildReports,
  ) {
    const onFailure = (cause: Cause): void => void this.failManifest(cause).catch(reportFault);
    this.manifest = new ManifestRequest(bundle, client, reports, onFailure);
    if (!bundle.require.hmrC) return;
    bundle.require.hmrC.hotscope = (_chunks, _removedChunks, _removed, downloads, _handlers, updated) => {
      const others = Promise.all(downloads);
      downloads.push(
        others
          .then(
            () => this.admit(updated),
            (error) => this.failDownload(error),
          )
          .catch(reportFault),
      );
    };
  }

  /** Any module's `hot` will do: the status is the runtime's. */
  follow(hot: WebpackHot): void {
    if (this.following) return;
    this.following = true;
    hot.addStatusHandler((status) => guard(() => this.onStatus(status)));
  }

  /** Whether a new build must wait behind others, and cannot go straight to the client. */
  get isBusy(): boolean {
    return this.queued > 0;
  }

  get isJammed(): boolean {
    return this.jammed;
  }

  /** Returns whether the runtime may hear of it. It does not catch the error, and never ends that update. */
  onDisposeError(): boolean {
    if (this.rerunning) return false;
    this.jammed = true;
    this.endUpdate();
    return true;
  }

  async rerun(id: string): Promise<void> {
    const watched = this.instances.hotOf(id);
    if (!watched) return this.host.updates.threw('fetch', id, 'it has no code that could run');
    if (this.status !== 'idle')
      return this.host.updates.threw(
        'fetch',
        id,
        this.jammed ? JAMMED : 'the runtime is in the middle of an update',
      );
    this.rerunning = true;
    try {
      watched.markChanged();
      // An error would leave the runtime failed until a reload. It is recorded where it is thrown.
      await watched.hot.apply({ ignoreErrored: true });
    } finally {
      this.rerunning = false;
    }
  }

  /** Resolves when the runtime may apply what it has downloaded. */
  private async admit(updated: RawId[], hasFailed = false): Promise<void> {
    const changed = updated.map((name) => this.ids.of(name));
    const fetched = natives.epochNow();
    const build = await this.manifest.build();
    if (!this.active) {
      const manifest = hasFailed ? undefined : await this.manifest.answer;
      const names =
        updated.length > 0 || build || !manifest ? updated : await this.modulesNotLoaded(manifest);
      const arrival: Arrival = {
        // The first `import()` of a module that is compiled lazily brings an update too.
        trigger: updated.some(isLazyProxy) && !build?.changed.length ? 'server' : 'save',
        ...(await this.subjects.of(names, manifest ? [manifest] : [], build?.changed)),
        trail: { ...trailOf(build, this.announced?.at), fetched },
      };
      await new Promise<void>((release) => {
        this.releaseDownload = release;
        if (this.queued === 0) this.enqueue(arrival);
      });
      const keepsItsCode = names.length === 0 && arrival.changed.some((id) => this.instances.hotOf(id));
      if (keepsItsCode && !arrival.handledBy && !hasFailed)
        this.host.updates.ignored({ kind: 'same-output' });
    }
    if (build) this.sideFiles.check(build, changed.length > 0, this.host.updates, this.recorded);
    this.host.updates.reached('fetched', fetched);
    for (const id of changed) {
      const hot = this.instances.hotOf(id)?.hot;
      if (hot) this.active?.replaced.set(id, hot);
    }
  }

  /** The runtime downloads nothing for a chunk that the page has not loaded, and the save would have no name. */
  private async modulesNotLoaded(manifest: Manifest): Promise<string[]> {
    const contents = await readUpdate(this.bundle, manifest, this.bundle.hash).catch(() => undefined);
    return contents?.modules ?? [];
  }

  /** Some releases go on to the status `fail`. The others stay at `check` for good. */
  private async failManifest(cause: Cause): Promise<void> {
    if (this.reloadsAfterFailedCheck) {
      this.host.updates.reloading(cause);
      return this.endUpdate();
    }
    this.manifestFailure = cause;
    await pause(0);
    if (this.status !== 'check') return;
    if (!this.active) return this.host.updates.skip({ changed: [], cause });
    this.host.updates.ignored(cause);
    this.endUpdate();
  }

  private async failDownload(error: unknown): Promise<void> {
    await this.admit([], true);
    this.jammed = true;
    this.host.updates.threw('fetch', this.active?.changed[0] ?? 'the update', error);
    this.endUpdate();
  }

  enqueue(arrival: Arrival, start?: () => void, hash?: string): void {
    this.queued++;
    const apply = (): Promise<void> =>
      new Promise((end) => {
        this.queued--;
        this.active = { changed: arrival.changed, hash, replaced: new Map(), end };
        if (arrival.remark) this.host.updates.identify(arrival.changed, arrival.remark);
        if (this.jammed) this.host.updates.threw('fetch', arrival.changed[0] ?? 'the update', JAMMED);
        if (this.status === 'abort' || this.status === 'fail')
          this.host.updates.reloading(WITH_EARLIER_RELOAD);
        start?.();
        this.releaseDownload?.();
        if (this.jammed || ['idle', 'abort', 'fail'].includes(this.status)) this.endUpdate();
      });
    this.recorded = this.host.updates.receive({ ...(this.complete?.(arrival, hash) ?? arrival), apply });
  }

  private endUpdate(after?: Promise<void>): void {
    this.active?.end(after);
    this.active = undefined;
  }

  /** The client reloads when the promise that this may return has resolved. */
  private onStatus(status: HotStatus): Promise<void> | undefined {
    const found = this.status !== 'check';
    this.status = status;
    if (this.rerunning) return undefined;
    if (status === 'idle' && !found) return this.onNoManifest();
    if (status === 'abort' && this.active) return this.reload();
    if (status === 'fail' && this.manifestFailure) return this.withoutUpdate(this.manifestFailure);
    if (status === 'fail') {
      this.endUpdate();
      // Awaited only now, as the failure is stored with the places of its errors before the page goes.
      return this.reloadAfter(this.queued === 0 ? this.recorded : undefined);
    }
    if (status === 'idle') this.noteApplied();
    return undefined;
  }

  /** A client also checks when it has no reason to, and then finds nothing. */
  private async onNoManifest(): Promise<void> {
    const report = await this.manifest.report;
    const latest = this.announced?.hash ?? report?.builds.at(-1)?.hash;
    if (latest?.includes(this.bundle.hash)) return;
    return this.withoutUpdate(await this.manifest.explainMissing());
  }

  private async withoutUpdate(cause: Cause): Promise<void> {
    if (this.announced && !this.client.neverReloads) return this.reload(cause);
    // Whether this client reloads now is known only when it has had its say.
    const apply = (): Promise<void> => {
      this.host.updates.ignored(cause);
      return pause(0);
    };
    void this.host.updates.receive({ trigger: 'server', changed: [], apply });
  }

  private noteApplied(): void {
    const { hash, replaced = [] } = this.active ?? {};
    const isIgnored = [...replaced].some(([, hot]) => hot.active);
    // What `import()` brings back from a chunk that the page has runs some promises later.
    const awaitsRun = [...replaced].some(([id]) => !this.instances.hotOf(id));
    this.active?.replaced.clear();
    this.onApplied?.();
    if (isIgnored) this.host.updates.ignored({ kind: 'client-ignores' });
    if (hash !== undefined && !hash.includes(this.bundle.hash)) return;
    // Some clients apply what they can, and then reload for the rest.
    this.endUpdate(isIgnored || awaitsRun ? pause(0) : undefined);
  }

  private reload(reason?: Reason): Promise<void> {
    return new Promise((proceed) => {
      if (!this.active) return this.reloadFor({ changed: [], reloadReason: reason }, proceed);
      this.host.updates.reloadUnlessHeld(proceed, reason);
      this.endUpdate();
    });
  }

  private async reloadAfter(recorded: Promise<unknown> | undefined): Promise<void> {
    await recorded;
    return this.reload(AFTER_FAILURE);
  }

  reloadFor(arrival: Omit<Arrival, 'trigger'>, proceed: () => void): void {
    this.queued++;
    const apply = (): void => {
      this.queued--;
      this.host.updates.reloading();
      proceed();
    };
    this.host.updates.receive({ ...arrival, trigger: arrival.changed.length > 0 ? 'save' : 'server', apply });
  }
}
