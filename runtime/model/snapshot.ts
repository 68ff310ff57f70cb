import * as v from 'valibot';
import { type ModelEvent, type Row, ROW_SCHEMAS, TABLE_NAMES, type TableName } from './events.ts';
import { LIMITS } from './limits.ts';
import { RuntimeInfoSchema } from './records/runtime-info.ts';
import { HoldModeSchema } from './records/update-record.ts';
import { applyEvent, emptyState, type FrameState, putEvent, type RuntimeState } from './state.ts';

const RuntimeSnapshotSchema = v.object({
  info: RuntimeInfoSchema,
  modules: v.array(ROW_SCHEMAS.modules),
  overrides: v.array(ROW_SCHEMAS.overrides),
  updates: v.array(ROW_SCHEMAS.updates),
  dynamic: v.array(ROW_SCHEMAS.dynamic),
  requests: v.array(ROW_SCHEMAS.requests),
  cache: v.array(ROW_SCHEMAS.cache),
  leaks: v.array(ROW_SCHEMAS.leaks),
});
export type RuntimeSnapshot = v.InferOutput<typeof RuntimeSnapshotSchema>;

/** A frame's state as plain JSON. */
export const SnapshotSchema = v.object({ hold: HoldModeSchema, runtimes: v.array(RuntimeSnapshotSchema) });
export type Snapshot = v.InferOutput<typeof SnapshotSchema>;

export function takeSnapshot(state: FrameState): Snapshot {
  return { hold: state.hold, runtimes: [...state.runtimes.values()].map(snapshotRuntime) };
}

export function snapshotRuntime(runtime: RuntimeState): RuntimeSnapshot {
  const tables = TABLE_NAMES.map((table) => [table, [...runtime[table].values()]]);
  return { info: runtime.info, ...Object.fromEntries(tables) };
}

/** The events that turn any state into this snapshot: what a panel gets when it opens late. */
export function* snapshotEvents(snapshot: Snapshot): Generator<ModelEvent> {
  yield { type: 'reset' };
  yield { type: 'hold', mode: snapshot.hold };
  for (const runtime of snapshot.runtimes) {
    yield { type: 'runtime', info: runtime.info };
    for (const table of TABLE_NAMES) yield* putEvents(runtime.info.id, table, runtime[table]);
  }
}

export function* putEvents<Table extends TableName>(
  runtime: string,
  table: Table,
  rows: Row<Table>[],
): Generator<ModelEvent> {
  for (let start = 0; start < rows.length; start += LIMITS.rowsPerEvent) {
    yield putEvent(runtime, table, rows.slice(start, start + LIMITS.rowsPerEvent));
  }
}

export function restoreSnapshot(snapshot: Snapshot): FrameState {
  const state = emptyState();
  for (const event of snapshotEvents(snapshot)) applyEvent(state, event);
  return state;
}
