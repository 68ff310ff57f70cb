import { isDeepEqual } from '../../common/is-deep-equal.ts';
import type { ModelEvent, Row, RowKey, TableName } from '../model/events.ts';
import { putEvents } from '../model/snapshot.ts';
import { keyOf, type RuntimeState, type Tables } from '../model/state.ts';

/** Changes one runtime's tables the only way that they may change: by events. */
export class TableWriter {
  constructor(
    readonly state: RuntimeState,
    private readonly emit: (event: ModelEvent) => void,
  ) {}

  put<Table extends TableName>(table: Table, rows: Row<Table>[]): void {
    for (const event of putEvents(this.state.info.id, table, rows)) this.emit(event);
  }

  delete(table: TableName, keys: RowKey[]): void {
    if (keys.length > 0) this.emit({ type: 'delete', runtime: this.state.info.id, table, keys });
  }

  replace<Table extends TableName>(table: Table, rows: Row<Table>[]): void {
    const current = (this.state as Tables)[table];
    const kept = new Set(rows.map((row) => keyOf(table, row)));
    this.delete(
      table,
      [...current.keys()].filter((key) => !kept.has(key)),
    );
    this.put(
      table,
      rows.filter((row) => !isDeepEqual(row, current.get(keyOf(table, row)))),
    );
  }
}
