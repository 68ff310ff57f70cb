/** The starts and all that they lead to, nearest first. */
export function reachedFrom<Vertex>(
  starts: Iterable<Vertex>,
  next: (vertex: Vertex) => Iterable<Vertex>,
): Set<Vertex> {
  const reached = new Set(starts);
  for (const vertex of reached) for (const each of next(vertex)) reached.add(each);
  return reached;
}
