import { sortBy } from './sort-by.ts';

export interface Sort {
  /** A column's title. */
  column: string;
  descending: boolean;
}

/** How rows go beneath headings, and beneath each other. */
export interface Nesting<Row> {
  keyOf(row: Row): string;
  /** Groups come last, and start folded. */
  groupOf?(row: Row): string | undefined;
  /** For a row in no group: the folders that it is in, outermost first. They start unfolded. */
  foldersOf?(row: Row): string[];
  /** The key of the row that it is folded beneath. */
  parentOf?(row: Row): string | undefined;
}

export interface Arrangement<Row> extends Nesting<Row> {
  sortKey?(row: Row): string | number;
  descending?: boolean;
  /** The lines that the user has folded or unfolded. */
  choices: ReadonlyMap<string, boolean>;
  /** While a filter is on, a match must not hide beneath a heading. */
  unfoldsHeadings: boolean;
}

/** One line of a table: a row, or the heading of a folder or a group. */
export type Line<Row> = {
  key: string;
  depth: number;
  /** Undefined if nothing is beneath it. */
  unfolded?: boolean;
} & ({ row: Row } | { heading: string; members: readonly Row[] });

export function arrange<Row>(rows: readonly Row[], arrangement: Arrangement<Row>): Line<Row>[] {
  const { keyOf, groupOf, foldersOf, sortKey, descending, choices, unfoldsHeadings } = arrangement;
  const sorted = sortKey ? sortBy(rows, sortKey, descending ? -1 : 1) : rows;
  const byParent = groupByParent(sorted, arrangement);
  const lines: Line<Row>[] = [];

  function addRows(members: readonly Row[], depth: number): void {
    for (const row of members) {
      const key = keyOf(row);
      const children = byParent.get(key);
      const unfolded = children && (choices.get(key) ?? false);
      lines.push({ key, depth, row, unfolded });
      if (children && unfolded) addRows(children, depth + 1);
    }
  }

  function addHeading(line: Line<Row>, startsUnfolded: boolean): boolean {
    const unfolded = unfoldsHeadings || (choices.get(line.key) ?? startsUnfolded);
    lines.push({ ...line, unfolded });
    return unfolded;
  }

  function addFolder(members: readonly Row[], path: string[], depth: number): void {
    const byFolder = Map.groupBy(members, (row) => foldersOf?.(row)[path.length]);
    for (const [, inside] of named(byFolder)) {
      const shared = sharedStart(inside.map((row) => foldersOf?.(row) ?? []));
      const heading = shared.slice(path.length).join('/');
      if (addHeading({ key: folderKey(shared), depth, heading, members: inside }, true))
        addFolder(inside, shared, depth + 1);
    }
    addRows(byFolder.get(undefined) ?? [], depth);
  }

  const groups = Map.groupBy(byParent.get(undefined) ?? [], (row) => groupOf?.(row));
  addFolder(groups.get(undefined) ?? [], [], 0);
  for (const [heading, members] of named(groups))
    if (addHeading({ key: groupKey(heading), depth: 0, heading, members }, false)) addRows(members, 1);
  return lines;
}

/** The keys of the lines that must be unfolded for a row to show. */
export function keysAbove<Row>(row: Row, { groupOf, foldersOf, parentOf }: Nesting<Row>): string[] {
  const [group, parent] = [groupOf?.(row), parentOf?.(row)];
  const folders = foldersOf?.(row).map((_, index, all) => folderKey(all.slice(0, index + 1))) ?? [];
  return [...(group === undefined ? folders : [groupKey(group)]), ...(parent === undefined ? [] : [parent])];
}

/** A row whose parent is filtered out, or is itself beneath another, stands alone. */
function groupByParent<Row>(
  rows: readonly Row[],
  { keyOf, parentOf }: Nesting<Row>,
): Map<string | undefined, readonly Row[]> {
  if (!rows.some((row) => parentOf?.(row) !== undefined)) return new Map([[undefined, rows]]);
  const parents = new Set(rows.filter((row) => parentOf?.(row) === undefined).map(keyOf));
  return Map.groupBy(rows, (row) => {
    const parent = parentOf?.(row);
    return parent !== undefined && parents.has(parent) ? parent : undefined;
  });
}

function named<Row>(groups: Map<string | undefined, Row[]>): [string, Row[]][] {
  const entries = [...groups].filter((entry): entry is [string, Row[]] => entry[0] !== undefined);
  return sortBy(entries, ([name]) => name);
}

/** A folder that holds nothing but another shares its line. */
function sharedStart([first = [], ...others]: string[][]): string[] {
  const end = first.findIndex((name, index) => others.some((path) => path[index] !== name));
  return end === -1 ? first : first.slice(0, end);
}

function folderKey(path: string[]): string {
  return `\0folder ${path.join('/')}`;
}

function groupKey(group: string): string {
  return `\0group ${group}`;
}
