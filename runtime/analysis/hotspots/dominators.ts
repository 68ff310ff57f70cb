import { depthFirst, type Successors } from './depth-first.ts';

/** A vertex, with what the Semi-NCA algorithm keeps for it. */
class Knot {
  readonly predecessors: Knot[] = [];
  /** The nearest vertex that every path from the root passes; the root's is itself. */
  dominator: Knot;
  semidominator: number;
  /** The lowest semidominator between it and `ancestor`. */
  lowest: number;
  ancestor: Knot;
  /** All that it dominates, itself included, is numbered from `first` to `first + size - 1`. */
  first = 0;
  size = 1;

  constructor(
    readonly order: number,
    parent?: Knot,
  ) {
    this.dominator = this.ancestor = parent ?? this;
    this.semidominator = this.lowest = order;
  }
}

/** Which vertices lie on every path from a root to which others, in about one pass over the graph. */
export class Dominators<Vertex> {
  private readonly knots = new Map<Vertex, Knot>();

  constructor(root: Vertex, next: Successors<Vertex>) {
    const { knots } = this;
    for (const [vertex, parent] of depthFirst([root], next).parents)
      knots.set(vertex, new Knot(knots.size, parent === undefined ? undefined : knots.get(parent)));
    for (const [vertex, knot] of knots) for (const to of next(vertex)) knots.get(to)?.predecessors.push(knot);
    const belowRoot = [...knots.values()].slice(1);
    findDominators(belowRoot);
    numberSubtrees(belowRoot);
  }

  reaches(vertex: Vertex): boolean {
    return this.knots.has(vertex);
  }

  /** Whether the root reaches `vertex` by some path that does not pass `avoided`. */
  reachesWithout(vertex: Vertex, avoided: Vertex): boolean {
    const [below, above] = [this.knots.get(vertex), this.knots.get(avoided)];
    if (!below || !above) return below !== undefined;
    return below.first < above.first || below.first >= above.first + above.size;
  }

  /** Returns a function that says how many of the `counted` vertices a vertex dominates. */
  counter(counted: Iterable<Vertex>): (vertex: Vertex) => number {
    const counts = new Map<Knot | undefined, number>([...counted].map((each) => [this.knots.get(each), 1]));
    for (const knot of [...this.knots.values()].slice(1).reverse())
      counts.set(knot.dominator, (counts.get(knot.dominator) ?? 0) + (counts.get(knot) ?? 0));
    return (vertex) => (this.reaches(vertex) ? (counts.get(this.knots.get(vertex)) ?? 0) : 0);
  }
}

function findDominators(knots: Knot[]): void {
  for (const knot of knots.toReversed()) {
    for (const from of knot.predecessors) {
      const lowest = from.order <= knot.order ? from.order : lowestAbove(from, knot.order);
      knot.semidominator = Math.min(knot.semidominator, lowest);
    }
    knot.lowest = knot.semidominator;
  }
  for (const knot of knots)
    while (knot.dominator.order > knot.semidominator) knot.dominator = knot.dominator.dominator;
}

/** Among `knot` and its ancestors that come after `order`. It shortens the way for the next search. */
function lowestAbove(knot: Knot, order: number): number {
  const path: Knot[] = [];
  for (let step = knot; step.ancestor.order > order; step = step.ancestor) path.push(step);
  for (const step of path.reverse()) {
    step.lowest = Math.min(step.lowest, step.ancestor.lowest);
    step.ancestor = step.ancestor.ancestor;
  }
  return knot.lowest;
}

function numberSubtrees(knots: Knot[]): void {
  for (const knot of knots.toReversed()) {
    // For now, its place within its dominator's numbers.
    knot.first = knot.dominator.size;
    knot.dominator.size += knot.size;
  }
  for (const knot of knots) knot.first += knot.dominator.first;
}
