import { SetMap } from '../../common/set-map.ts';
import type { ModelEvent, PutEvent, Row, RowKey, TableName } from './events.ts';
import { LIMITS } from './limits.ts';
import type { ModuleRecord } from './records/module-record.ts';
import type { RuntimeInfo } from './records/runtime-info.ts';
import type { HoldMode } from './records/update-record.ts';

export type Tables = { [Table in TableName]: Map<RowKey, Row<Table>> };

export interface RuntimeState extends Tables {
  info: RuntimeInfo;
  /** `imports` turned round, and kept up with each event so that no update has to read the whole graph. */
  importers: SetMap<string, string>;
  /** `partOf` turned round. */
  parts: SetMap<string, string>;
  /** Rises when the modules, the overrides or the rule change, so that analyses can be memoised. */
  graphRevision: number;
  /** Rises with every change. */
  revision: number;
}

/** All that is known of one frame. */
export interface FrameState {
  hold: HoldMode;
  runtimes: Map<string, RuntimeState>;
}

const TABLES: { [Table in TableName]: { keyOf(row: Row<Table>): RowKey; capacity: number } } = {
  modules: { keyOf: (row) => row.id, capacity: LIMITS.rowsPerTable },
  overrides: { keyOf: (row) => row.module, capacity: LIMITS.rowsPerTable },
  updates: { keyOf: (row) => row.id, capacity: LIMITS.updates },
  dynamic: { keyOf: (row) => row.id, capacity: LIMITS.rowsPerTable },
  requests: { keyOf: (row) => row.id, capacity: LIMITS.requests },
  cache: { keyOf: (row) => row.hash, capacity: LIMITS.rowsPerTable },
  leaks: { keyOf: (row) => row.id, capacity: LIMITS.leaks },
};

export function emptyState(): FrameState {
  return { hold: 'off', runtimes: new Map() };
}

export function keyOf<Table extends TableName>(table: Table, row: Row<Table>): RowKey {
  return TABLES[table].keyOf(row);
}

export function putEvent<Table extends TableName>(
  runtime: string,
  table: Table,
  rows: Row<Table>[],
): PutEvent {
  return { type: 'put', runtime, table, rows } as PutEvent;
}

/**
 * The one reducer, for the agent and the panel alike. It changes `state` in place,
 * so that an event costs its own size and not the app's.
 */
export function applyEvent(state: FrameState, event: ModelEvent): void {
  switch (event.type) {
    case 'reset':
      Object.assign(state, emptyState());
      return;
    case 'hold':
      state.hold = event.mode;
      return;
    case 'runtime':
      describeRuntime(state, event.info);
      return;
    case 'put':
    case 'delete': {
      const runtime = state.runtimes.get(event.runtime);
      if (!runtime) return;
      if (event.type === 'put') putRows(runtime, event.table, event.rows);
      else event.keys.forEach((key) => setRow(runtime, event.table, key, undefined));
      runtime.revision++;
      if (event.table === 'modules' || event.table === 'overrides') runtime.graphRevision++;
    }
  }
}

function describeRuntime(state: FrameState, info: RuntimeInfo): void {
  const known = state.runtimes.get(info.id);
  if (known) {
    if (known.info.rule !== info.rule) known.graphRevision++;
    known.info = info;
    known.revision++;
  } else if (state.runtimes.size < LIMITS.runtimesPerFrame) {
    state.runtimes.set(info.id, {
      info,
      importers: new SetMap(),
      parts: new SetMap(),
      graphRevision: 0,
      revision: 0,
      modules: new Map(),
      overrides: new Map(),
      updates: new Map(),
      dynamic: new Map(),
      requests: new Map(),
      cache: new Map(),
      leaks: new Map(),
    });
  }
}

/** A full table forgets its oldest rows. */
function putRows<Table extends TableName>(runtime: RuntimeState, name: Table, rows: Row<Table>[]): void {
  for (const row of rows) setRow(runtime, name, keyOf(name, row), row);
  for (const oldest of runtime[name].keys()) {
    if (runtime[name].size <= TABLES[name].capacity) break;
    setRow(runtime, name, oldest, undefined);
  }
}

function setRow<Table extends TableName>(
  runtime: RuntimeState,
  name: Table,
  key: RowKey,
  row: Row<Table> | undefined,
): void {
  const table = (runtime as Tables)[name];
  const before = name === 'modules' ? runtime.modules.get(key) : undefined;
  if (row) table.set(key, row);
  else table.delete(key);
  if (name !== 'modules') return;
  const after = runtime.modules.get(key);
  indexImports(runtime.importers, before, after);
  if (before?.partOf !== undefined) runtime.parts.remove(before.partOf, before.id);
  if (after?.partOf !== undefined) runtime.parts.add(after.partOf, after.id);
}

function indexImports(
  importers: RuntimeState['importers'],
  before?: ModuleRecord,
  after?: ModuleRecord,
): void {
  if (before) {
    const kept = new Set(after?.imports);
    for (const id of before.imports) if (!kept.has(id)) importers.remove(id, before.id);
  }
  after?.imports.forEach((id) => importers.add(id, after.id));
}
