import type { Holding } from './module-run.ts';
import { walkFrom } from './object-walk.ts';

const BOUNDS = { depth: 4, objects: 2000 };

/** The holdings that an instance has put into `hot.data` for the next one, and that are therefore no leaks. */
export function keptInHotData(holdings: Holding[], data: unknown): Holding[] {
  // A source that is handed on has all its subscribers inside it, and they are not handed on by that.
  const closed = new Set(holdings.map(({ effect }) => effect.target?.()));
  const objects = walkFrom([data], { ...BOUNDS, closed });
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
