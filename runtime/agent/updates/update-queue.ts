import type { HoldMode, UpdateRecord } from '../../model/records/update-record.ts';
import type { IncomingUpdate, Reason } from '../host.ts';
import type { Arrival } from './predicted-record.ts';
import type { ReloadLog } from './reload-log.ts';
import type { UpdateLog } from './update-log.ts';

interface Entry {
  arrival: Arrival;
  apply: IncomingUpdate['apply'];
  /** Once held, an update waits for the user, even if a new override makes it harmless. */
  state: 'arrived' | 'held' | 'released';
  wasHeld?: boolean;
  resolve(record: UpdateRecord): void;
}

/** Applies a runtime's updates one at a time and in order, and keeps them waiting while the user holds them. */
export class UpdateQueue {
  private readonly waiting: Entry[] = [];
  private draining?: Promise<void>;

  constructor(
    private readonly log: UpdateLog,
    private readonly reloads: ReloadLog,
    private readonly holdMode: () => HoldMode,
    /** Called when the queue has come to rest. */
    private readonly onIdle: () => void,
  ) {}

  get busy(): boolean {
    return this.log.recorder !== undefined;
  }

  get heldCount(): number {
    return this.waiting.filter(({ state }) => state === 'held').length;
  }

  receive(update: IncomingUpdate): Promise<UpdateRecord> {
    return new Promise((resolve) => {
      this.waiting.push({
        arrival: this.log.arrive(update),
        apply: (wasHeld) => update.apply(wasHeld),
        state: 'arrived',
        resolve,
      });
      this.drain();
    });
  }

  /** Passes held updates, since it brings no new code. If a save would reload, it only records that. */
  rerun(changed: string[], apply: () => Promise<void>): Promise<UpdateRecord> {
    return new Promise((resolve) => {
      const arrival = this.log.arrive({ trigger: 'rerun', changed });
      const firstUnreleased = this.waiting.findIndex(({ state }) => state !== 'released');
      const position = firstUnreleased === -1 ? this.waiting.length : firstUnreleased;
      this.waiting.splice(position, 0, { arrival, apply, state: 'released', resolve });
      this.drain();
    });
  }

  /** For an update that turns out to need a reload while it is being applied. */
  reloadUnlessHeld(reload: () => void, reason?: Reason): void {
    const apply = (): void => {
      this.reloads.reloading('server', reason);
      reload();
    };
    const { recorder } = this.log;
    if (this.holdMode() === 'off' || recorder?.predicted.outcome !== 'hot') return apply();
    const reloadReason = reason ?? recorder.expecting('reload').reason;
    const arrival = this.log.arrive({ ...recorder.predicted, reloadReason });
    this.waiting.unshift({ arrival, apply, state: 'held', resolve: () => {} });
  }

  release(): Promise<void> {
    for (const entry of this.waiting) entry.state = 'released';
    return this.drain();
  }

  /** Resolves when nothing is being applied. It also predicts held updates again. */
  drain(): Promise<void> {
    if (this.draining || this.busy) return this.draining ?? Promise.resolve();
    const entry = this.waiting[0];
    if (!entry || this.mustWait(entry)) {
      for (const held of this.waiting) this.hold(held);
      this.onIdle();
      return Promise.resolve();
    }
    this.waiting.shift();
    return (this.draining = this.apply(entry).then((record) => {
      entry.resolve(record);
      this.draining = undefined;
      return this.drain();
    }));
  }

  private mustWait({ state, arrival }: Entry): boolean {
    if (state !== 'arrived') return state === 'held';
    const mode = this.holdMode();
    return mode === 'all' || (mode === 'reloads' && this.log.predictRecord(arrival).outcome === 'reload');
  }

  private hold(entry: Entry): void {
    entry.state = 'held';
    entry.wasHeld = true;
    const expected = this.log.predictRecord(entry.arrival);
    this.log.put({ ...expected, outcome: 'held', expected: expected.outcome });
  }

  private async apply({ arrival, apply, wasHeld = false }: Entry): Promise<UpdateRecord> {
    const expected = this.log.predictRecord(arrival);
    if (arrival.trigger === 'rerun' && expected.outcome === 'reload') return this.log.put(expected);
    return this.log.record(arrival, expected, () => apply(wasHeld));
  }
}
