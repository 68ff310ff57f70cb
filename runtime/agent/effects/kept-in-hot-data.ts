import type { Holding } from './module-run.ts';

const MOST_DEPTH = 4;
const MOST_OBJECTS = 2000;

/** The holdings that an instance has put into `hot.data` for the next one, and that are therefore no leaks. */
export function keptInHotData(holdings: Holding[], data: unknown): Holding[] {
  const objects = objectsIn(data);
  const kept = holdings.filter(({ effect }) => objects.has(effect.subject?.()));
  // What came with a kept thing when it was made stays with it. What a later run adds to it piles up.
  const belongsToKept = ({ effect, instance }: Holding): boolean => {
    const target = effect.target?.();
    return kept.some((holder) => {
      const whole = holder.effect.subject?.();
      const contains =
        whole === target || (whole instanceof Node && target instanceof Node && whole.contains(target));
      return contains && holder.instance === instance;
    });
  };
  return holdings.filter((holding) => kept.includes(holding) || belongsToKept(holding));
}

/** Breadth first, within bounds, and calling no getter. */
function objectsIn(data: unknown): Set<unknown> {
  const depths = new Map<unknown, number>([[data, 0]]);
  for (const [value, depth] of depths) {
    if (depth === MOST_DEPTH) break;
    for (const child of childrenOf(value)) {
      if (depths.size < MOST_OBJECTS && Object(child) === child && !depths.has(child))
        depths.set(child, depth + 1);
    }
  }
  depths.delete(data);
  return new Set(depths.keys());
}

function childrenOf(value: unknown): unknown[] {
  if (
    typeof value !== 'object' ||
    value === null ||
    value instanceof EventTarget ||
    ArrayBuffer.isView(value)
  )
    return [];
  if (Array.isArray(value)) return value.slice(0, MOST_OBJECTS);
  if (value instanceof Map || value instanceof Set) return [...value.values()];
  return Object.values(Object.getOwnPropertyDescriptors(value)).map((property) => property.value);
}
