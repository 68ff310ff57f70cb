/** The exports of dynamic-import's table of hashes. */
export interface VersionTable {
  get(id: string): string | null;
}

interface Tree {
  [name: string]: Tree | string;
}

const MARKER = 'hotscope-marker';

/**
 * The hash of every dynamic module, by its path on the server. The table answers only for an id that one knows
 * already, and production lists the ids nowhere else. So this asks it for a name that every object inherits for
 * the length of that one call, and whose getter is given the table's tree.
 */
export function readVersions(table: VersionTable): Map<string, string> | undefined {
  const trees: Tree[] = [];
  Object.defineProperty(Object.prototype, MARKER, {
    configurable: true,
    get() {
      trees.push(this);
    },
  });
  try {
    table.get(`/${MARKER}`);
  } finally {
    Reflect.deleteProperty(Object.prototype, MARKER);
  }
  return trees[0] && new Map(flatten(trees[0]));
}

/** The leaves of one of Meteor's trees of modules, each with its path. */
export function flatten(tree: Tree, folder = ''): [string, string][] {
  return Object.entries(tree).flatMap(([name, value]): [string, string][] =>
    typeof value === 'string' ? [[`${folder}/${name}`, value]] : flatten(value, `${folder}/${name}`),
  );
}

/** On the server a colon is an underscore, as in the package `author:name`. */
export function pathOnServer(id: string): string {
  return id.replaceAll(':', '_');
}
