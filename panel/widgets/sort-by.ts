/** Stable, and it asks for each row's key once. */
export function sortBy<Row>(rows: Iterable<Row>, keyOf: (row: Row) => string | number, direction = 1): Row[] {
  return Array.from(rows, (row) => ({ row, key: keyOf(row) }))
    .sort((a, b) => direction * (a.key < b.key ? -1 : Number(a.key > b.key)))
    .map(({ row }) => row);
}
