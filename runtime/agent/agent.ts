import { type Announcement, announcements } from '../../common/announce.ts';
import type { Command } from '../model/commands.ts';
import type { ModelEvent } from '../model/events.ts';
import type { HoldMode } from '../model/records/update-record.ts';
import { applyEvent, emptyState } from '../model/state.ts';
import type { Attach, Detector } from './adapter.ts';
import { runCommand } from './api/run-command.ts';
import { InspectedRuntime, type AgentContext } from './inspected-runtime.ts';
import { startImportErrorLog } from './loads/import-errors.ts';
import { guard } from './page/guard.ts';
import { listen } from './page/natives.ts';
import { startResourceLog } from './page/resource-log.ts';
import type { TabStore } from './tab-store.ts';
import { showHeldNotice } from './updates/held-notice.ts';
import { onScriptReload } from './updates/script-reloads.ts';

/** Lives in the page: finds its runtimes, keeps their state and answers commands. */
export class Agent implements AgentContext {
  readonly state = emptyState();
  readonly runtimes = new Map<string, InspectedRuntime>();
  /** Each is called when a runtime is found. */
  readonly onFound = new Set<() => void>();
  /** Called after each change of the state. */
  onChange?: () => void;
  private watcher?: (event: ModelEvent) => void;
  private noticeShowsCount = 0;
  private followsReloads = false;

  constructor(
    readonly store: TabStore,
    private readonly detectors: Detector[],
  ) {}

  get watched(): boolean {
    return this.watcher !== undefined;
  }

  get holdMode(): HoldMode {
    return this.state.hold;
  }

  start(): void {
    guard(startResourceLog);
    guard(startImportErrorLog);
    const announced = announcements();
    const take = ({ adapter, handle }: Announcement): void =>
      guard(() => this.detectors.find(({ name }) => name === adapter)?.onAnnounced?.(handle, this.attach));
    announced.forEach(take);
    announced.push = (announcement) => {
      take(announcement);
      return Array.prototype.push.call(announced, announcement);
    };
    for (const detector of this.detectors) guard(() => detector.watch?.(this.attach));
  }

  /** Looks for the runtimes that only looking can find. */
  probe(): void {
    for (const detector of this.detectors)
      guard(() => detector.probe?.(this.attach, () => this.runtimes.size > 0));
  }

  readonly attach: Attach = (info, createAdapter) => {
    if (this.runtimes.has(info.id)) return;
    this.emit({ type: 'runtime', info });
    const state = this.state.runtimes.get(info.id);
    if (!state) return;
    // Nothing is recorded of a page whose runtime cannot be followed.
    const followsReloads = createAdapter !== undefined && info.kind !== 'native' && !this.followsReloads;
    const runtime = new InspectedRuntime(state, this, {
      speaksForPage: this.runtimes.size === 0,
      isUnexplainedReload: followsReloads && wasReloaded() && !this.store.knowsOfReload(),
    });
    this.runtimes.set(info.id, runtime);
    if (createAdapter) runtime.adapter = createAdapter(runtime.host);
    // After the adapter's own listener, which may know more, or hold the reload.
    if (followsReloads) onScriptReload((_, stack) => this.noteScriptReload(stack));
    this.followsReloads ||= followsReloads;
    listen(window, 'pagehide', () => guard(() => runtime.remember()));
    for (const listener of this.onFound) guard(listener);
    if (this.watched) queueMicrotask(() => runtime.settle());
  };

  /** Sends every later event to `watcher`, or to nobody. */
  setWatcher(watcher: ((event: ModelEvent) => void) | undefined): void {
    this.watcher = watcher;
    this.heldChanged();
  }

  emit(event: ModelEvent): void {
    applyEvent(this.state, event);
    this.watcher?.(event);
    this.onChange?.();
  }

  heldChanged(): void {
    const held = [...this.runtimes.values()].reduce((sum, { queue }) => sum + queue.heldCount, 0);
    const shown = this.watched ? 0 : held;
    if (shown === this.noticeShowsCount) return;
    this.noticeShowsCount = shown;
    guard(() => showHeldNotice(shown, () => this.execute({ type: 'hold', mode: 'off' })));
  }

  async catchUp(): Promise<void> {
    await Promise.all([...this.runtimes.values()].map(({ adapter }) => adapter.catchUp?.()));
  }

  async settle(): Promise<void> {
    await Promise.all([...this.runtimes.values()].map((runtime) => runtime.settle()));
  }

  async execute(command: Command): Promise<unknown> {
    if (command.type === 'hold') return this.hold(command.mode);
    if (command.type === 'apply-held') return this.releaseHeld();
    const runtime = this.runtimes.get(command.runtime);
    if (!runtime) throw new Error(`This page has no runtime "${command.runtime}".`);
    try {
      return await runCommand(runtime, command);
    } finally {
      runtime.modules.flush();
    }
  }

  /** It goes into the history of the runtime that was busy last. */
  private noteScriptReload(stack: string): void {
    const runtimes = [...this.runtimes.values()].filter(({ state }) => state.info.kind !== 'native');
    if (runtimes.some(({ reloads, log }) => reloads.isRecorded && !log.recorder)) return;
    const busy =
      runtimes.find(({ log }) => log.recorder) ?? runtimes.find(({ log }) => log.aftermath?.isWatching);
    (busy ?? runtimes[0])?.reloads.byScript(stack);
  }

  private async hold(mode: HoldMode): Promise<void> {
    const reasons = [...this.state.runtimes.values()].map(({ info }) => info.unavailable.hold);
    if (mode !== 'off' && reasons.length > 0 && !reasons.includes(undefined)) throw new Error(reasons[0]);
    this.emit({ type: 'hold', mode });
    if (mode === 'off') await this.releaseHeld();
  }

  private async releaseHeld(): Promise<void> {
    await Promise.all([...this.runtimes.values()].map(({ queue }) => queue.release()));
  }
}

function wasReloaded(): boolean {
  const [navigation] = performance.getEntriesByType('navigation') as PerformanceNavigationTiming[];
  return navigation?.type === 'reload';
}
