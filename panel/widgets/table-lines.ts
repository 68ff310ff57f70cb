import { sortBy } from './sort-by.ts';

export interface Column<Row> {
  title: string;
  /** A CSS grid track, such as "64px" or "minmax(120px, 2fr)". */
  width: string;
  /** The column is left out while the table is narrower than this many pixels. */
  needsWidth?: number;
  numeric?: boolean;
  cell(row: Row): unknown;
  /** Without it, the column cannot be sorted. */
  sortKey?(row: Row): string | number;
}

export interface Sort {
  /** A column's title. */
  column: string;
  descending: boolean;
}

/** One line of a table: a row, or the heading of a group that can be folded. */
export type Line<Row> =
  | { key: string; row: Row; group?: string }
  | { key: string; heading: string; size: number; unfolded: boolean };

export interface Arrangement<Row> {
  keyOf(row: Row): string;
  /** Rows without a group come first. */
  groupOf?(row: Row): string | undefined;
  sortKey?(row: Row): string | number;
  descending?: boolean;
  isUnfolded(group: string): boolean;
}

export function arrange<Row>(
  rows: readonly Row[],
  { keyOf, groupOf, sortKey, descending, isUnfolded }: Arrangement<Row>,
): Line<Row>[] {
  const sorted = sortKey ? sortBy(rows, sortKey, descending ? -1 : 1) : rows;
  const groups = Map.groupBy(sorted, (row) => groupOf?.(row));
  const lines: Line<Row>[] = (groups.get(undefined) ?? []).map((row) => ({ key: keyOf(row), row }));
  for (const group of [...groups.keys()].filter((name) => name !== undefined).sort()) {
    const members = groups.get(group) ?? [];
    const unfolded = isUnfolded(group);
    lines.push({ key: `\0${group}`, heading: group, size: members.length, unfolded });
    if (unfolded) for (const row of members) lines.push({ key: keyOf(row), row, group });
  }
  return lines;
}
