import type { Row } from '../model/events.ts';
import type { Cause, CauseOf } from '../model/records/cause.ts';
import type { Override } from '../model/records/module-record.ts';
import type { Observation } from '../model/records/observation.ts';
import type { PageFact } from '../model/records/page-fact.ts';
import type { Notice, RuntimeInfo } from '../model/records/runtime-info.ts';
import type { Stage, Trail } from '../model/records/trail.ts';
import type { UpdateError, UpdateRecord } from '../model/records/update-record.ts';
import type { Effect } from './effects/effect.ts';

/** What the agent does for an adapter, by job. A part of an adapter takes only the jobs that it needs. */
export interface AdapterHost {
  readonly status: StatusHost;
  readonly modules: ModulesHost;
  readonly updates: UpdatesHost;
  readonly effects: EffectsHost;
  readonly imports: ImportsHost;
}

export interface StatusHost {
  update(changes: Partial<Omit<RuntimeInfo, 'id'>>): void;
  serverConnected(connected: boolean): void;
  /** Replaces the notice that was given under this key. */
  notify(key: string, notice: Notice | undefined): void;
  /** Replaces the facts that were reported under this key. */
  report(key: string, facts: PageFact[]): void;
}

export interface Disposal {
  /** The next instance's `hot.data`. What is in it is no leak. */
  data?: unknown;
  /** Why the instance's effects are left behind, if the runtime is to blame. */
  leakReason?: string;
}

export interface ModulesHost {
  /** With those from before a reload, from the start. */
  readonly overrides: ReadonlyMap<string, Override>;
  /** Says that a module was loaded, changed or unloaded. It is cheap: `describeModule` is called later, once. */
  touch(id: string): void;
  /** A new instance starts to run, or with `resumed` goes on after an await. Returns the call that ends this. */
  running(id: string, resumed?: boolean): () => void;
  /** The live instance's dispose handlers start to run. Returns the call that ends this. */
  disposing(id: string, disposal?: Disposal): () => void;
  /** As `disposing`, where the runtime drops the live instance and calls no handler. */
  dropped(id: string, disposal?: Disposal): void;
}

/** A sentence will do where no diagnosis needs the facts. */
export type Reason = string | Cause;

export interface IncomingUpdate {
  trigger: 'save' | 'server';
  changed: string[];
  /** Why it will reload whatever the graph says. */
  reloadReason?: Reason;
  /** Where a framework applies it by itself, so that it is hot whatever the graph says. */
  handledBy?: CauseOf<'framework'>;
  /** What the server knows of its way so far. */
  trail?: Trail;
  /** Lets the runtime have the update, and settles when the runtime is done with it. */
  apply(wasHeld: boolean): void | Promise<void>;
}

export interface UpdatesHost {
  /** Whether the user holds updates, or those that would reload. */
  readonly holding: boolean;
  /** Applies an update at once, unless another is running or the user holds updates. Never rejects. */
  receive(update: IncomingUpdate): Promise<UpdateRecord>;
  /** For a message that a runtime ignores unless it can apply it hot, and that is then no update at all. */
  predict(changed: string[]): 'hot' | 'reload';
  /** The page is about to reload. Inside an update, leave the reason out to have the graph explain it. */
  reloading(reason?: Reason): void;
  /** As `reloading`, and then calls `reload`. If the update was let through as hot, the user may hold this reload. */
  reloadUnlessHeld(reload: () => void, reason?: Reason): void;
  /** A module calls `invalidate()` during an update. Returns whether the runtime may hear of that. */
  invalidated(id: string, message?: string): boolean;
  /**
   * Says which modules the update or the reload under way was for, where that shows only late. Call it before the graph
   * changes. `remark` is a sentence for its reason.
   */
  identify(changed: string[], remark?: string): void;
  /** The module's run in the update under way was noticed only after it had started. */
  untimed(id: string): void;
  /** Work of the adapter's own, which does not count as the update's time. */
  offTheClock<Result>(work: Promise<Result>): Promise<Result>;
  /** Records a save that brings the page nothing to apply. */
  skip(save: { changed: string[]; cause: Cause; trail?: Trail }): void;
  /** The runtime leaves the update under way unapplied. */
  ignored(cause: Cause): void;
  /** Adds to an update's record what only the adapter can see. */
  observed(update: number, observations: Observation[]): void;
  /** Times a stage of the update under way, or else of the last one. */
  reached(stage: Stage, time?: number): void;
  /** Names this run of the dev server, which tells whether a lost socket was a restart. */
  serverIs(id: string): void;
  /** An error that passes through importers may be told for each of them: the first counts. */
  threw(action: UpdateError['action'], id: string, error: unknown): void;
}

export interface EffectsHost {
  /** Adds a kind of side effect that only this runtime has. It does nothing unless a module is running. */
  track(effect: Effect): void;
  /** Makes what `callback` starts belong to the module that is running now. */
  bindToModule<Callback extends (...args: never[]) => unknown>(callback: Callback): Callback;
  /** Runs `work` so that what it starts belongs to no module. */
  withoutModule<Result>(work: () => Result): Result;
}

/** The tables that an adapter fills itself. */
export type ImportTable = 'dynamic' | 'requests' | 'cache';

export interface ImportsHost {
  /** Whether a panel is connected. Costly reporting can wait while it is not. */
  readonly watched: boolean;
  /** It is cheap: the adapter's `report` is called later, once. */
  changed(): void;
  putRows<Table extends ImportTable>(table: Table, rows: Row<Table>[]): void;
  /** Makes these the table's only rows. Only the difference crosses the bridge. */
  replaceRows<Table extends ImportTable>(table: Table, rows: Row<Table>[]): void;
}
