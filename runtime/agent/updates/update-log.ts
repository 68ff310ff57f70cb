import type { Invalidation } from '../../analysis/explain.ts';
import type { UpdateRecord } from '../../model/records/update-record.ts';
import type { ModuleTable } from '../module-table.ts';
import { guard } from '../page/guard.ts';
import type { Locator } from '../stacks/locator.ts';
import type { TableWriter } from '../table-writer.ts';
import { type Arrival, bareRecord, type PredictedRecord, predictRecord } from './predicted-record.ts';
import { UpdateRecorder } from './recorder.ts';

export interface UpdateLogParts {
  writer: TableWriter;
  modules: ModuleTable;
  locator: Locator;
  /** Writes the history to the tab's storage. */
  remember(): void;
}

/** Writes a runtime's history: one record for each update and for each reload. */
export class UpdateLog {
  /** Of the update that is being applied. */
  recorder?: UpdateRecorder;
  private lastId: number;
  /** One reload is often announced twice: by whoever asks for it, and by the runtime that does it. */
  private reloadIsRecorded = false;
  private locating: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly parts: UpdateLogParts,
    remembered: UpdateRecord[],
  ) {
    this.lastId = Math.max(0, ...remembered.map(({ id }) => id));
    parts.writer.put('updates', remembered.map(endHold));
  }

  arrive(update: Omit<Arrival, 'id' | 'time'>): Arrival {
    const { trigger, changed, reloadReason } = update;
    return { id: ++this.lastId, time: Date.now(), trigger, changed, reloadReason };
  }

  predictRecord(arrival: Arrival): PredictedRecord {
    const foreseen = guard(() => {
      this.parts.modules.flush();
      return predictRecord(this.parts.writer.state, arrival);
    });
    return foreseen ?? bareRecord(arrival, 'hot', 'Hotscope could not follow this update.');
  }

  put(record: UpdateRecord): UpdateRecord {
    this.parts.writer.put('updates', [record]);
    return record;
  }

  /** Resolves when `apply` has settled. The places of its errors follow: see `settle`. */
  async record(expected: PredictedRecord, apply: () => void | Promise<void>): Promise<UpdateRecord> {
    const recorder = (this.recorder = new UpdateRecorder(expected));
    this.reloadIsRecorded = false;
    try {
      await apply();
    } catch (error) {
      reportError(error);
      recorder.threw('run', expected.changed[0] ?? 'The runtime', error);
    }
    this.recorder = undefined;
    const record = this.put(recorder.record);
    if (record.errors.length > 0) {
      const located = recorder
        .locateErrors(this.parts.locator)
        .then((errors) => this.put({ ...record, errors }));
      this.locating = Promise.allSettled([this.locating, located]).then(() => {});
    }
    return record;
  }

  invalidated(invalidation: Invalidation): void {
    const { recorder } = this;
    if (!recorder) return;
    recorder.invalidations.push(invalidation);
    recorder.revised = predictRecord(this.parts.writer.state, recorder.predicted, recorder.invalidations);
  }

  reloading(trigger: 'user' | 'server', reason: string | undefined): void {
    if (this.recorder && trigger === 'server') {
      this.put(this.recorder.reloading(reason));
    } else if (trigger === 'user' || !this.reloadIsRecorded) {
      const known = reason ?? 'The runtime reloaded the page outside an update, and gave no reason.';
      this.put(bareRecord(this.arrive({ trigger, changed: [] }), 'reload', known));
    }
    this.reloadIsRecorded = true;
    this.parts.remember();
  }

  settle(): Promise<unknown> {
    return this.locating;
  }
}

function endHold(record: UpdateRecord): UpdateRecord {
  if (record.outcome !== 'held') return record;
  return bareRecord(
    record,
    'reload',
    'It was held until the page reloaded, and the reload brought the new code.',
  );
}
