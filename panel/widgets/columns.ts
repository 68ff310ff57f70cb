import { formatBytes, formatDuration, formatTime } from './format.ts';

export interface Column<Row> {
  title: string;
  /** In pixels, until the user resizes it. */
  width: number;
  /** The columns that grow share the room that the others leave, in proportion to their widths. */
  grows?: boolean;
  /** Unless the user asks for it, the column is left out while the table is narrower than this many pixels. */
  needsWidth?: number;
  numeric?: boolean;
  cell(row: Row): unknown;
  /** A column that is blank in every row gives its room away. */
  isBlank?(row: Row): boolean;
  /** Without it, the column cannot be sorted. */
  sortKey?(row: Row): string | number;
}

// The columns that several tables have.

export const TIME_COLUMN: Column<{ time: number }> = {
  title: 'Time',
  width: 68,
  cell: ({ time }) => formatTime(time),
  sortKey: ({ time }) => time,
};

export function durationColumn<Row>(
  title: string,
  msOf: (row: Row) => number | null,
  needsWidth = 0,
): Column<Row> {
  return { ...figureColumn(title, msOf, formatDuration), width: 72, needsWidth };
}

export function sizeColumn<Row>(bytesOf: (row: Row) => number | null, needsWidth = 0): Column<Row> {
  return { ...figureColumn('Size', bytesOf, formatBytes), width: 68, needsWidth };
}

/** A count of nothing is left blank, so that the others stand out. */
export function countColumn<Row>(title: string, countOf: (row: Row) => number, needsWidth = 0): Column<Row> {
  const column = figureColumn(
    title,
    (row: Row) => countOf(row) || null,
    (amount) => String(amount ?? ''),
  );
  return { ...column, width: 26 + 6 * title.length, needsWidth };
}

function figureColumn<Row>(
  title: string,
  figureOf: (row: Row) => number | null,
  format: (figure: number | null) => string,
): Omit<Column<Row>, 'width'> {
  return {
    title,
    numeric: true,
    cell: (row) => format(figureOf(row)),
    isBlank: (row) => figureOf(row) === null,
    sortKey: (row) => figureOf(row) ?? -1,
  };
}
