import { explainCause } from '../../analysis/explain-cause.ts';
import { explainError } from '../../analysis/explain.ts';
import { LIMITS } from '../../model/limits.ts';
import type { Cause } from '../../model/records/cause.ts';
import type { Trail } from '../../model/records/trail.ts';
import type {
  Invalidation,
  UpdateError,
  UpdateRecord,
  UpdateStep,
} from '../../model/records/update-record.ts';
import type { Reason } from '../host.ts';
import { describeThrown } from '../page/describe-thrown.ts';
import { natives } from '../page/natives.ts';
import { bestLocation } from '../stacks/frames.ts';
import type { Locator } from '../stacks/locator.ts';
import { type Arrival, bareRecord, explained, type PredictedRecord } from './predicted-record.ts';

const UNEXPLAINED_RELOAD =
  'The import graph allows a hot update, but the runtime reloaded the page and gave no reason.';
const UNEXPECTED_HOT =
  'The runtime applied the update without a reload, although the import graph did not predict that.';

/** Notes what really happens while one update is applied. */
export class UpdateRecorder {
  /** The final record, once the runtime has chosen to reload. */
  reload?: UpdateRecord;
  /** Why the runtime left it unapplied, if it did. */
  ignoredBecause?: Cause;
  readonly trail: Trail = {};
  private startedAt = natives.now();
  private readonly steps: UpdateStep[] = [];
  private readonly thrown: { value: unknown; error: UpdateError; stack: string }[] = [];
  /** For each step under way, the time spent in steps inside it. */
  private readonly nestedTimes: number[] = [];

  readonly invalidations: Invalidation[] = [];
  /** The prediction again, after each invalidation. */
  revised?: PredictedRecord;
  /** Whether the modules' code had shown each of the invalidations. */
  invalidationsWereForeseen = false;

  constructor(
    public arrival: Arrival,
    public predicted: PredictedRecord,
  ) {}

  get record(): UpdateRecord {
    if (this.reload) return this.reload;
    const [first] = this.thrown;
    if (first)
      return this.finish({ ...this.expecting('hot'), outcome: 'failed', reason: explainError(first.error) });
    if (this.ignoredBecause) return this.finish(this.ignored(this.ignoredBecause));
    const didNothing = this.predicted.outcome === 'ignored' && this.steps.length === 0;
    return this.finish(didNothing ? this.predicted : this.expecting('hot'));
  }

  offTheClock<Result>(work: Promise<Result>): Promise<Result> {
    const pausedAt = natives.now();
    return work.finally(() => (this.startedAt += natives.now() - pausedAt));
  }

  /** Returns the call that ends the step. */
  beginStep(action: UpdateStep['action'], module: string, resumed: boolean): () => void {
    const earlier = resumed
      ? this.steps.findLast((step) => step.module === module && step.action === action)
      : undefined;
    const step = earlier ?? { action, module, duration: 0 };
    if (!resumed && this.steps.length < LIMITS.rowsPerUpdate) this.steps.push(step);
    if (resumed && !earlier) return () => {};
    if (action === 'run') this.trail.fetched ??= natives.epochNow();
    const startedAt = natives.now();
    const depth = this.nestedTimes.push(0) - 1;
    return () => {
      this.trail[action === 'run' ? 're-run' : 'disposed'] = natives.epochNow();
      const elapsed = natives.now() - startedAt;
      const [nested = 0] = this.nestedTimes.splice(depth);
      step.duration += elapsed - nested;
      if (depth > 0) this.nestedTimes[depth - 1] = (this.nestedTimes[depth - 1] ?? 0) + elapsed;
    };
  }

  untimed(module: string): void {
    const step = this.steps.findLast((each) => each.module === module);
    if (step) step.untimed = true;
  }

  threw(action: UpdateError['action'], module: string, value: unknown): void {
    // What a run throws passes through each importer, and any error passes through the runtime.
    const isKnown = this.thrown.some(
      ({ value: known, error }) =>
        known === value && (action === 'run' || error.action === 'run' || error.module === module),
    );
    if (isKnown || this.thrown.length >= LIMITS.rowsPerUpdate) return;
    const { message, stack } = describeThrown(value);
    this.thrown.push({ value, error: { action, module, message, location: null }, stack });
  }

  reloading(reason: Reason | undefined): UpdateRecord {
    const expected = this.expecting('reload');
    // Our own runtime gives the graph's sentence, which the prediction has with more before it.
    const addsNothing = !reason || (typeof reason === 'string' && expected.reason.endsWith(reason));
    return (this.reload ??= this.finish({
      ...expected,
      ...(!addsNothing && explained(reason, expected.changed)),
    }));
  }

  /** The prediction that explains this outcome, or else a record which says that none does. */
  expecting(outcome: 'hot' | 'reload'): PredictedRecord {
    return (
      [this.revised, this.predicted].find((each) => each?.outcome === outcome) ??
      bareRecord(this.predicted, outcome, outcome === 'hot' ? UNEXPECTED_HOT : UNEXPLAINED_RELOAD)
    );
  }

  locateErrors(locator: Locator): Promise<UpdateError[]> {
    return Promise.all(
      this.thrown.map(async ({ error, stack }) => ({
        ...error,
        location: bestLocation(await locator.frames(stack)),
      })),
    );
  }

  /** The chain that needed a reload is the better half of why it was ignored. */
  private ignored(cause: Cause): UpdateRecord {
    const latest = this.revised ?? this.predicted;
    if (cause.kind !== 'client-ignores' || latest.blockers.length === 0)
      return bareRecord(latest, 'ignored', cause);
    const reason =
      latest.outcome === 'ignored' ? latest.reason : `${latest.reason} ${explainCause(cause, [])}`;
    return { ...latest, outcome: 'ignored', cause, reason };
  }

  /** Adds what was observed. */
  private finish(record: UpdateRecord): UpdateRecord {
    const { trail } = this.predicted;
    const predicted = ((this.invalidationsWereForeseen && this.revised) || this.predicted).outcome;
    return {
      ...record,
      ...(record.outcome !== predicted && { predicted }),
      trail: { ...trail, ...this.trail },
      duration: natives.now() - this.startedAt,
      steps: this.steps.map((step) => ({ ...step })),
      errors: this.thrown.map(({ error }) => error),
    };
  }
}
