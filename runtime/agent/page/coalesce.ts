import { guard } from './guard.ts';
import { natives } from './natives.ts';

/** Returns a function that has `work` run once, `delay` ms after the first of any number of calls. */
export function coalesce(delay: number, work: () => void): () => void {
  let scheduled = false;
  return () => {
    if (scheduled) return;
    scheduled = true;
    natives.setTimeout(() => {
      scheduled = false;
      guard(work);
    }, delay);
  };
}
