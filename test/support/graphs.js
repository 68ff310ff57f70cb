import fc from 'fast-check';

/** Fixed, so that a failure repeats. */
export const SEED = 20261220;

/** The lines of propagation.jsonl: graphs, a change, and what the documented rule and Meteor make of it. */
export async function loadPropagationCases() {
  const text = await (await fetch(new URL('../fixtures/propagation.jsonl', import.meta.url))).text();
  return text
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
}

/** Graphs in the shape of those lines, with cycles and self-imports. Every module can be reached from `main`. */
export const anyGraph = fc.integer({ min: 1, max: 9 }).chain((size) => {
  const names = ['main', ...'abcdefgh'].slice(0, size);
  const name = fc.constantFrom(...names);
  return fc
    .record({
      parents: fc.tuple(...names.map((_, index) => fc.nat({ max: Math.max(0, index - 1) }))),
      extraEdges: fc.array(fc.tuple(name, name), { maxLength: 8 }),
      hot: fc.dictionary(name, fc.constantFrom('accept', 'accept', 'accept', 'decline')),
      changed: fc.uniqueArray(name, { minLength: 1, maxLength: Math.min(size, 3) }),
    })
    .map(({ parents, extraEdges, hot, changed }) => {
      const edges = [
        ...names.slice(1).map((child, index) => [names[parents[index + 1]], child]),
        ...extraEdges,
      ];
      const importsOf = (importer) => [
        ...new Set(edges.filter(([from]) => from === importer).map(([, to]) => to)),
      ];
      return {
        entries: ['main'],
        imports: Object.fromEntries(names.map((each) => [each, importsOf(each)])),
        hot,
        changed,
      };
    });
});
