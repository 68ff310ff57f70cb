import { isDeepEqual } from '../../../common/is-deep-equal.ts';
import type { Cause } from '../../model/records/cause.ts';
import type { Observation } from '../../model/records/observation.ts';
import type { Stage, Trail } from '../../model/records/trail.ts';
import type { Invalidation, UpdateRecord } from '../../model/records/update-record.ts';
import { Aftermath, type AftermathParts, type Seen } from '../aftermath/aftermath.ts';
import { guard } from '../page/guard.ts';
import { natives } from '../page/natives.ts';
import type { SavedVersions } from '../sources/saved-versions.ts';
import type { TableWriter } from '../table-writer.ts';
import { type Arrival, bareRecord, type PredictedRecord, predictRecord } from './predicted-record.ts';
import { UpdateRecorder } from './recorder.ts';

export interface UpdateLogParts extends AftermathParts {
  writer: TableWriter;
  versions: SavedVersions;
  /** Looks again at what these modules keep running, which advice depends on. */
  refreshEffects(): void;
}

const REPEATS = new Set<Cause['kind'] | undefined>(['unused-file', 'plain-file']);

/** Writes a runtime's history: one record for each save that it hears of. */
export class UpdateLog {
  /** Of the update that is being applied. */
  recorder?: UpdateRecorder;
  /** Of the last update that gave the page new code. */
  aftermath?: Aftermath;
  /** What the adapter has seen of the last update that it said anything about. */
  private byAdapter?: { id: number; observed: Observation[] };
  private lastId: number;
  private locating: Promise<unknown> = Promise.resolve();

  constructor(private readonly parts: UpdateLogParts) {
    this.lastId = Math.max(0, ...[...parts.writer.state.updates.values()].map(({ id }) => id));
  }

  arrive({ trigger, changed, reloadReason, handledBy, trail }: Omit<Arrival, 'id' | 'time'>): Arrival {
    return { id: ++this.lastId, time: natives.epochNow(), trigger, changed, reloadReason, handledBy, trail };
  }

  predictRecord(arrival: Arrival): PredictedRecord {
    const { writer, flushModules, refreshEffects } = this.parts;
    const foreseen = guard(() => {
      flushModules();
      const first = predictRecord(writer.state, arrival);
      if (first.blockers.length === 0) return first;
      refreshEffects();
      return predictRecord(writer.state, arrival);
    });
    return foreseen ?? bareRecord(arrival, 'hot', 'Hotscope could not follow this update.');
  }

  get(id: number | undefined): UpdateRecord | undefined {
    return this.parts.writer.state.updates.get(id ?? -1);
  }

  put(record: UpdateRecord): UpdateRecord {
    this.parts.writer.put('updates', [record]);
    return record;
  }

  /** Does nothing if the history has no such record, or if nothing changes. */
  amend(id: number | undefined, changes: Partial<UpdateRecord>): void {
    const record = this.get(id);
    const amended = record && {
      ...record,
      ...changes,
      ...(changes.trail && { trail: { ...record.trail, ...changes.trail } }),
    };
    if (amended && !isDeepEqual(record, amended)) this.put(amended);
  }

  /** For a save that brings the page nothing to apply. */
  skip(changed: string[], cause: Cause, trail?: Trail): void {
    // A log file that grows, or a build's output, would otherwise push all else out of the history.
    const repeats = [...this.parts.writer.state.updates.values()].filter(
      (earlier) => REPEATS.has(earlier.cause?.kind) && isDeepEqual(earlier.changed, changed),
    );
    this.parts.writer.delete(
      'updates',
      repeats.map(({ id }) => id),
    );
    const record = bareRecord(this.arrive({ trigger: 'save', changed, trail }), 'ignored', cause);
    this.put(cause.kind === 'compile-error' ? { ...record, outcome: 'failed' } : record);
  }

  /** Resolves when `apply` has settled. The places of its errors, and its aftermath, follow: see `settle`. */
  async record(
    arrival: Arrival,
    expected: PredictedRecord,
    apply: () => void | Promise<void>,
  ): Promise<UpdateRecord> {
    const recorder = (this.recorder = new UpdateRecorder(arrival, expected));
    // Vite may run modules before it finds that it must reload.
    const mayRun = expected.outcome === 'hot' || expected.blockers.length > 0;
    const aftermath = mayRun ? guard(() => this.watchAftermath(expected.id)) : undefined;
    guard(() => this.parts.versions.beginUpdate(arrival.changed));
    try {
      await apply();
    } catch (error) {
      reportError(error);
      recorder.threw('run', expected.changed[0] ?? 'The runtime', error);
    }
    this.recorder = undefined;
    // A reload has been written already, and may have been amended since.
    const record = (recorder.reload && this.get(expected.id)) || this.put(recorder.record);
    if (record.outcome === 'hot' || record.outcome === 'failed') guard(() => aftermath?.applied(record));
    else aftermath?.stop();
    guard(() => this.parts.versions.endUpdate(record));
    if (record.errors.length > 0) {
      const located = recorder
        .locateErrors(this.parts.locator)
        .then((errors) => this.amend(record.id, { errors }));
      this.locating = Promise.allSettled([this.locating, located]).then(() => {});
    }
    return record;
  }

  reached(stage: Stage, time = natives.epochNow()): void {
    if (this.recorder && !this.recorder.reload) this.recorder.trail[stage] = time;
    else this.amend(this.recorder?.predicted.id ?? this.aftermath?.updateId, { trail: { [stage]: time } });
  }

  invalidated(invalidation: Invalidation): void {
    const { recorder } = this;
    if (!recorder) return;
    recorder.invalidations.push(invalidation);
    const { state } = this.parts.writer;
    recorder.invalidationsWereForeseen = recorder.invalidations.every(
      ({ module }) => state.modules.get(module)?.alwaysInvalidates,
    );
    recorder.revised = predictRecord(state, recorder.arrival, recorder.invalidations);
  }

  identify(changed: string[], remark?: string): void {
    const { recorder } = this;
    if (!recorder) return;
    const { state } = this.parts.writer;
    const arrival = (recorder.arrival = { ...recorder.arrival, changed });
    recorder.predicted = predictRecord(state, arrival);
    if (remark !== undefined) recorder.predicted.reason += ` ${remark}`;
    recorder.revised &&= predictRecord(state, arrival, recorder.invalidations);
  }

  /** Writes what has been seen of the last update into its record. */
  noteSeen(id: number, { observed, trail }: Seen): void {
    const record = this.get(id);
    const isNew = (message: string): boolean => !record?.errors.some((error) => error.message === message);
    const news = observed.filter((each) => each.kind !== 'error' || isNew(each.message));
    if (this.byAdapter?.id === id) news.push(...this.byAdapter.observed);
    this.amend(id, { trail, ...((news.length > 0 || record?.observed) && { observed: news }) });
  }

  addObserved(id: number, observed: Observation[]): void {
    if (observed.length === 0) return;
    this.byAdapter = { id, observed };
    this.amend(id, { observed: [...(this.get(id)?.observed ?? []), ...observed] });
  }

  /** Resolves when errors have their places. */
  located(): Promise<unknown> {
    return this.locating;
  }

  async settle(): Promise<void> {
    await Promise.all([this.locating, this.recorder ? undefined : this.aftermath?.review()]);
  }

  private watchAftermath(id: number): Aftermath {
    this.aftermath?.stop();
    return (this.aftermath = new Aftermath(id, this.parts, (seen) => this.noteSeen(id, seen)));
  }
}
