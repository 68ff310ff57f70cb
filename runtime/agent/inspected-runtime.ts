import { predictSave } from '../analysis/rules/index.ts';
import type { ModelEvent, Row } from '../model/events.ts';
import type { Override } from '../model/module-record.ts';
import type { Notice, RuntimeInfo } from '../model/runtime-info.ts';
import type { RuntimeState } from '../model/state.ts';
import type { HoldMode, UpdateError, UpdateRecord } from '../model/update-record.ts';
import type { Adapter, AdapterHost, AdapterTable, IncomingUpdate } from './adapter.ts';
import { coalesce } from './coalesce.ts';
import type { Effect } from './effects/effect.ts';
import { LeakLedger } from './effects/leak-ledger.ts';
import { bindScope, runInScope, track } from './effects/ownership.ts';
import { watchEffects } from './effects/watch-effects.ts';
import { guard, guardAsync, reportFault } from './guard.ts';
import { ModuleTable } from './module-table.ts';
import { Locator } from './stacks/locator.ts';
import type { StackReading } from './stacks/stack-reading.ts';
import type { TabStore } from './tab-store.ts';
import { TableWriter } from './table-writer.ts';
import { UpdateLog } from './updates/update-log.ts';
import { UpdateQueue } from './updates/update-queue.ts';

/** A leak can end at any time and without an event, so an open panel's list is checked this often. */
const LEAK_CHECK_INTERVAL_MS = 1000;
const FIRST_LEAK_CHECK_MS = 50;
const REPORT_DELAY_MS = 50;

const NOT_STORED =
  "This page's sessionStorage is full or blocked, so overrides and history end with the next reload.";

/** What a runtime needs of the agent that found it. */
export interface Surroundings {
  readonly watched: boolean;
  readonly holdMode: HoldMode;
  readonly store: TabStore;
  emit(event: ModelEvent): void;
  /** The number of held updates may have changed. */
  heldChanged(): void;
}

/** For a runtime that cannot be inspected, and until the real adapter's constructor has returned. */
const NO_ADAPTER: Adapter = { describeModule: () => undefined };

/** One runtime under inspection: its adapter, and the agent's parts that serve it. */
export class InspectedRuntime implements AdapterHost {
  adapter = NO_ADAPTER;
  readonly overrides = new Map<string, Override>();
  readonly modules: ModuleTable;
  readonly log: UpdateLog;
  readonly queue: UpdateQueue;
  readonly leaks: LeakLedger;
  private readonly writer: TableWriter;
  private readonly notices = new Map<string, Notice>();
  private readonly reportSoon = coalesce(REPORT_DELAY_MS, () => this.reportDynamic());
  private readonly checkLeaksSoon = coalesce(FIRST_LEAK_CHECK_MS, () => this.checkLeaks());
  private readonly checkLeaksAgain = coalesce(LEAK_CHECK_INTERVAL_MS, () => this.checkLeaks());

  constructor(
    readonly state: RuntimeState,
    private readonly surroundings: Surroundings,
  ) {
    const reading = (): StackReading => this.adapter.stacks ?? {};
    const locator = new Locator(reading);
    const writer = (this.writer = new TableWriter(state, (event) => surroundings.emit(event)));
    const memory = surroundings.store.load(state.info.id);
    for (const { module, policy } of memory.overrides) this.overrides.set(module, policy);
    writer.put('overrides', memory.overrides);

    this.modules = new ModuleTable(
      writer,
      () => this.adapter,
      locator,
      () => this.watched,
    );
    this.log = new UpdateLog(
      { writer, locator, modules: this.modules, remember: () => this.remember() },
      memory.updates,
    );
    this.leaks = new LeakLedger({ writer, locator, reading, onSuspect: this.checkLeaksSoon });
    this.queue = new UpdateQueue(
      this.log,
      () => surroundings.holdMode,
      () => {
        surroundings.heldChanged();
        if (this.leaks.hasSuspects) this.checkLeaksSoon();
      },
    );
    if (this.findsLeaks) watchEffects();
  }

  get watched(): boolean {
    return this.surroundings.watched;
  }

  get holding(): boolean {
    return this.surroundings.holdMode !== 'off';
  }

  updateInfo(changes: Partial<RuntimeInfo>): void {
    this.surroundings.emit({ type: 'runtime', info: { ...this.state.info, ...changes } });
    if (this.findsLeaks) watchEffects();
  }

  serverConnected(connected: boolean): void {
    this.updateInfo({ server: connected ? 'connected' : 'disconnected' });
  }

  notify(key: string, notice: Notice | undefined): void {
    const earlier = this.notices.get(key);
    if (notice?.text === earlier?.text) return;
    if (notice) this.notices.set(key, notice);
    else this.notices.delete(key);
    const others = this.state.info.notices.filter((shown) => shown !== earlier);
    this.updateInfo({ notices: others.concat(notice ?? []) });
  }

  touch(id: string): void {
    this.modules.touch(id);
  }

  dynamicChanged(): void {
    if (this.watched) this.reportSoon();
  }

  putRows<Table extends AdapterTable>(table: Table, rows: Row<Table>[]): void {
    this.writer.put(table, rows);
  }

  replaceRows<Table extends AdapterTable>(table: Table, rows: Row<Table>[]): void {
    this.writer.replace(table, rows);
  }

  async receive(update: IncomingUpdate): Promise<UpdateRecord> {
    const record = await this.queue.receive(update);
    // A runtime may answer a failure with a reload, and the places of its errors must be stored before that.
    if (record.outcome === 'failed') await this.log.settle();
    return record;
  }

  predict(changed: string[]): 'hot' | 'reload' {
    this.modules.flush();
    return predictSave(this.state, changed).outcome;
  }

  reloading(reason?: string): void {
    this.log.reloading('server', reason);
  }

  reloadUnlessHeld(reload: () => void, reason?: string): void {
    this.queue.reloadUnlessHeld(reload, reason);
  }

  invalidated(module: string, message?: string): boolean {
    // A re-run brings no new code, and must neither end in a reload nor reach other tabs.
    const isRerun = this.log.recorder?.forecast.trigger === 'rerun';
    if (isRerun || this.overrides.get(module) === 'accept') return false;
    guard(() => this.log.invalidated({ module, message }));
    return true;
  }

  threw(action: UpdateError['action'], id: string, error: unknown): void {
    this.log.recorder?.threw(action, id, error);
  }

  running(id: string, resumed = false): () => void {
    const endTurn = this.leaks.running(id, resumed);
    const endStep = this.log.recorder?.beginStep('run', id, resumed);
    if (!endStep) return endTurn;
    return () => {
      endStep();
      endTurn();
    };
  }

  disposing(id: string, options?: { data?: unknown; leakReason?: string }): () => void {
    const endStep = this.log.recorder?.beginStep('dispose', id, false);
    return () => {
      endStep?.();
      this.dropped(id, options);
    };
  }

  dropped(id: string, { data, leakReason }: { data?: unknown; leakReason?: string } = {}): void {
    guard(() => this.leaks.retire(id, data, leakReason));
  }

  trackEffect(effect: Effect): void {
    track(effect);
  }

  bindToModule<Callback>(callback: Callback): Callback {
    return bindScope(callback);
  }

  withoutModule<Result>(work: () => Result): Result {
    return runInScope(undefined, work);
  }

  setOverride(module: string, policy: Override | null): void {
    if (policy === null) {
      this.overrides.delete(module);
      this.writer.delete('overrides', [module]);
    } else {
      this.overrides.set(module, policy);
      this.writer.put('overrides', [{ module, policy }]);
    }
    this.remember();
    // A module's warnings may depend on it.
    this.touch(module);
    // Not awaited: an update that is being applied must not delay the answer.
    this.queue.drain();
  }

  /** Stores what must outlive a reload. */
  remember(): void {
    const { info, overrides, updates } = this.state;
    const stored = this.surroundings.store.save(info.id, {
      overrides: [...overrides.values()],
      updates: [...updates.values()],
    });
    for (const topic of ['modules', 'updates'] as const)
      this.notify(`storage ${topic}`, stored ? undefined : { topic, text: NOT_STORED });
  }

  /** Resolves when the state is complete and current. */
  async settle(): Promise<void> {
    await guardAsync(() => this.adapter.catchUp?.());
    await guardAsync(() => this.adapter.dynamic?.cache?.refresh());
    await this.reportDynamic();
    await Promise.all([this.modules.settle(), this.log.settle(), this.checkLeaks()]);
  }

  private get findsLeaks(): boolean {
    const { mode, unavailable } = this.state.info;
    return mode === 'development' && unavailable.leaks === undefined;
  }

  private reportDynamic(): Promise<void> {
    return guardAsync(() => this.adapter.dynamic?.report());
  }

  private async checkLeaks(): Promise<void> {
    // In the middle of an update, the new instance has not yet replaced what the old one made.
    if (!this.queue.busy) await this.leaks.review().catch(reportFault);
    if (this.watched && this.leaks.hasSuspects) this.checkLeaksAgain();
  }
}
