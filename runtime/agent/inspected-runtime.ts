import type { ModelEvent } from '../model/events.ts';
import type { Override } from '../model/records/module-record.ts';
import type { HoldMode } from '../model/records/update-record.ts';
import type { RuntimeState } from '../model/state.ts';
import type { Adapter } from './adapter.ts';
import { ExportChanges } from './aftermath/export-changes.ts';
import { createHost } from './create-host.ts';
import { LeakLedger } from './effects/leak-ledger.ts';
import type { ModuleRun } from './effects/module-run.ts';
import type { AdapterHost } from './host.ts';
import { FailedLoads } from './loads/failed-loads.ts';
import { ModuleConduct } from './module-conduct.ts';
import { ModuleTable } from './module-table.ts';
import { coalesce } from './page/coalesce.ts';
import { guardAsync, reportFault } from './page/guard.ts';
import { RuntimeStatus } from './runtime-status.ts';
import { SavedVersions } from './sources/saved-versions.ts';
import { Locator } from './stacks/locator.ts';
import type { StackReading } from './stacks/stack-reading.ts';
import type { TabStore } from './tab-store.ts';
import { TableWriter } from './table-writer.ts';
import { resumeHistory } from './updates/history.ts';
import { ReloadLog } from './updates/reload-log.ts';
import { UpdateLog } from './updates/update-log.ts';
import { UpdateQueue } from './updates/update-queue.ts';

/** A leak can end at any time and without an event, so an open panel's list is checked this often. */
const LEAK_CHECK_INTERVAL_MS = 1000;
const FIRST_LEAK_CHECK_MS = 50;
const REPORT_DELAY_MS = 50;

const NOT_STORED =
  "This page's sessionStorage is full or blocked, so overrides and history end with the next reload.";

/** What a runtime needs of the agent that found it. */
export interface AgentContext {
  readonly watched: boolean;
  readonly holdMode: HoldMode;
  readonly store: TabStore;
  emit(event: ModelEvent): void;
  /** The number of held updates may have changed. */
  heldChanged(): void;
}

/** What concerns the page as a whole is told by its first runtime. */
export interface Role {
  speaksForPage: boolean;
  /** Whether the page was reloaded, and no runtime has a record of that. */
  isUnexplainedReload: boolean;
}

/** For a runtime that cannot be inspected, and until the real adapter's constructor has returned. */
const NO_ADAPTER: Adapter = { describeModule: () => undefined };

/** One runtime under inspection: its adapter, and the agent's parts that serve it. */
export class InspectedRuntime {
  adapter = NO_ADAPTER;
  readonly overrides = new Map<string, Override>();
  readonly modules: ModuleTable;
  readonly log: UpdateLog;
  readonly reloads: ReloadLog;
  readonly queue: UpdateQueue;
  readonly leaks: LeakLedger;
  readonly status: RuntimeStatus;
  readonly writer: TableWriter;
  readonly locator: Locator;
  readonly versions: SavedVersions;
  readonly host: AdapterHost;
  private readonly failedLoads?: FailedLoads;
  readonly reportImportsSoon = coalesce(REPORT_DELAY_MS, () => this.reportDynamic());
  private readonly checkLeaksSoon = coalesce(FIRST_LEAK_CHECK_MS, () => this.checkLeaks());
  private readonly checkLeaksAgain = coalesce(LEAK_CHECK_INTERVAL_MS, () => this.checkLeaks());

  constructor(
    readonly state: RuntimeState,
    readonly agent: AgentContext,
    { speaksForPage, isUnexplainedReload }: Role,
  ) {
    const reading = (): StackReading => this.adapter.stacks ?? {};
    const locator = (this.locator = new Locator(reading));
    const writer = (this.writer = new TableWriter(state, (event) => agent.emit(event)));
    this.status = new RuntimeStatus(state, (event) => agent.emit(event));
    const memory = agent.store.load(state.info.id);
    for (const { module, policy } of memory.overrides) this.overrides.set(module, policy);
    writer.put('overrides', memory.overrides);

    const { updates, page } = resumeHistory(memory.updates, isUnexplainedReload);
    writer.put('updates', updates);
    this.status.update({ page });

    const adapter = (): Adapter => this.adapter;
    const liveRunOf = (id: string): ModuleRun | undefined => this.leaks.liveRunOf(id);
    const conduct = new ModuleConduct({ adapter, liveRunOf, touch: (id) => this.modules.touch(id) });
    this.modules = new ModuleTable(writer, adapter, conduct, locator, () => agent.watched);
    this.versions = new SavedVersions(state, adapter, locator);
    this.log = new UpdateLog({
      writer,
      versions: this.versions,
      locator,
      adapter,
      liveRunOf,
      exports: new ExportChanges(state, adapter),
      flushModules: () => this.modules.flush(),
      refreshEffects: () => this.modules.refreshConduct(),
    });
    this.reloads = new ReloadLog({ state, log: this.log, locator, remember: () => this.remember() });
    this.leaks = new LeakLedger({ writer, locator, reading, onSuspect: this.checkLeaksSoon });
    this.queue = new UpdateQueue(
      this.log,
      this.reloads,
      () => agent.holdMode,
      () => {
        agent.heldChanged();
        if (this.leaks.hasSuspects) this.checkLeaksSoon();
      },
    );
    // In development the toolbar's icon counts a failed load at once. In production, looking into one costs requests.
    const onFailure = (): unknown =>
      (agent.watched || state.info.mode === 'development') && this.reportImportsSoon();
    if (speaksForPage) this.failedLoads = new FailedLoads(state, this.status, onFailure);
    this.host = createHost(this);
  }

  setOverride(module: string, policy: Override | null): void {
    if (policy === null) {
      this.overrides.delete(module);
      this.writer.delete('overrides', [module]);
    } else {
      this.overrides.set(module, policy);
      this.adapter.overridden?.(module);
      this.writer.put('overrides', [{ module, policy }]);
    }
    this.remember();
    // A module's warnings may depend on it.
    this.modules.touch(module);
    // Not awaited: an update that is being applied must not delay the answer.
    this.queue.drain();
  }

  /** Stores what must outlive a reload. */
  remember(): void {
    const { info, overrides, updates } = this.state;
    const stored = this.agent.store.save(info.id, {
      overrides: [...overrides.values()],
      updates: [...updates.values()],
    });
    for (const topic of ['modules', 'updates'] as const)
      this.status.notify(`storage ${topic}`, stored ? undefined : { topic, text: NOT_STORED });
  }

  /** Resolves when the state is complete and current. */
  async settle(): Promise<void> {
    await guardAsync(() => this.adapter.catchUp?.());
    await guardAsync(() => this.adapter.dynamic?.cache?.refresh());
    await this.reportDynamic();
    await Promise.all([this.modules.settle(), this.log.settle(), this.checkLeaks()]);
  }

  private async reportDynamic(): Promise<void> {
    await guardAsync(() => this.adapter.dynamic?.report());
    await guardAsync(() => this.failedLoads?.review());
  }

  private async checkLeaks(): Promise<void> {
    // In the middle of an update, the new instance has not yet replaced what the old one made.
    if (!this.queue.busy) await this.leaks.review().catch(reportFault);
    if (this.agent.watched && this.leaks.hasSuspects) this.checkLeaksAgain();
  }
}
