import { mindsListing } from '../effects/object-walk.ts';

const MOST_DEPTH = 4;
const MOST_VALUES = 500;

/** Whether two values are seen to differ in more than identity. It is bounded, and calls no getter. */
export function differInContent(a: unknown, b: unknown): boolean {
  let budget = MOST_VALUES;
  const differ = (x: unknown, y: unknown, depth: number): boolean => {
    if (Object.is(x, y) || budget-- <= 0) return false;
    if (typeof x !== typeof y || Object(x) !== x || Object(y) !== y)
      return typeof x !== 'symbol' || String(x) !== String(y);
    if (typeof x === 'function')
      return Function.prototype.toString.call(x) !== Function.prototype.toString.call(y);
    if (depth === MOST_DEPTH || x instanceof Node) return false;
    const [left, right] = [membersOf(x as object), membersOf(y as object)];
    return (
      left.size !== right.size || [...left].some(([key, value]) => differ(value, right.get(key), depth + 1))
    );
  };
  return differ(a, b, 0);
}

function membersOf(value: object): Map<string, unknown> {
  const keys = mindsListing(value) ? [] : Object.keys(value).slice(0, MOST_VALUES);
  const members = new Map(
    keys.map((key) => [key, Object.getOwnPropertyDescriptor(value, key)?.value as unknown]),
  );
  // An instance differs if its class does.
  return members.set(
    ' class',
    Object.getOwnPropertyDescriptor(Object.getPrototypeOf(value) ?? {}, 'constructor')?.value,
  );
}
