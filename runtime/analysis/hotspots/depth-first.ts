export type Successors<Vertex> = (vertex: Vertex) => Iterable<Vertex>;

export interface DepthFirst<Vertex> {
  /** Each vertex that was reached, in the order of arrival, with the one that it was reached from. */
  parents: Map<Vertex, Vertex | undefined>;
  /** The same vertices, in the order in which they were left. */
  finished: Vertex[];
}

/** With a stack of its own, since a chain of imports can be deeper than the language's. */
export function depthFirst<Vertex>(roots: Iterable<Vertex>, next: Successors<Vertex>): DepthFirst<Vertex> {
  const parents = new Map<Vertex, Vertex | undefined>();
  const finished: Vertex[] = [];
  const stack: { vertex?: Vertex; rest: Iterator<Vertex> }[] = [{ rest: roots[Symbol.iterator]() }];
  for (let top = stack.at(-1); top; top = stack.at(-1)) {
    const { done, value } = top.rest.next();
    if (done) {
      stack.pop();
      if (top.vertex !== undefined) finished.push(top.vertex);
    } else if (!parents.has(value)) {
      parents.set(value, top.vertex);
      stack.push({ vertex: value, rest: next(value)[Symbol.iterator]() });
    }
  }
  return { parents, finished };
}

/** The groups of vertices that can all reach each other, by Kosaraju's two passes. Vertices in no cycle are left out. */
export function cyclesAmong<Vertex>(
  vertices: Iterable<Vertex>,
  next: Successors<Vertex>,
  previous: Successors<Vertex>,
): Vertex[][] {
  const groups: Vertex[][] = [];
  const { parents } = depthFirst(depthFirst(vertices, next).finished.reverse(), previous);
  for (const [vertex, parent] of parents) {
    if (parent === undefined) groups.push([]);
    groups.at(-1)?.push(vertex);
  }
  return groups.filter(({ length }) => length > 1);
}
