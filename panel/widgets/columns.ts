import { formatBytes, formatDuration, formatTime } from './format.ts';
import type { Column } from './table-lines.ts';

// The columns that several tables have.

export const TIME_COLUMN: Column<{ time: number }> = {
  title: 'Time',
  width: '68px',
  cell: ({ time }) => formatTime(time),
  sortKey: ({ time }) => time,
};

export function durationColumn(needsWidth: number): Column<{ duration: number | null }> {
  return figureColumn('Duration', ({ duration }) => duration, formatDuration, needsWidth);
}

export function sizeColumn<Row>(bytesOf: (row: Row) => number | null, needsWidth = 0): Column<Row> {
  return figureColumn('Size', bytesOf, formatBytes, needsWidth);
}

function figureColumn<Row>(
  title: string,
  figureOf: (row: Row) => number | null,
  format: (figure: number | null) => string,
  needsWidth: number,
): Column<Row> {
  return {
    title,
    width: '72px',
    needsWidth,
    numeric: true,
    cell: (row) => format(figureOf(row)),
    sortKey: (row) => figureOf(row) ?? -1,
  };
}
