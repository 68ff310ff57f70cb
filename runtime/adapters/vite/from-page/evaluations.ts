import { pause } from '../../../agent/page/natives.ts';
import type { ReadModule } from './page-graph.ts';

/** A module with a top-level await settles only when that is over. */
const PATIENCE_MS = 250;

/** Neither, while it awaits. */
export interface Evaluation {
  namespace?: object;
  failure?: { error: unknown };
}

/**
 * How a module's run has ended. An import gives its namespace or its error again, and runs nothing, but only for
 * a module that the browser has reached. Any other would run now.
 */
export async function evaluationOf({ address, text }: ReadModule): Promise<Evaluation> {
  // The promise would call an export of that name.
  if (!text.hasModuleSyntax || text.exports?.includes('then')) return {};
  return import(address).then(
    (namespace) => ({ namespace }),
    (error) => ({ failure: { error } }),
  );
}

/** Waits for `work`, but not for a module that awaits. */
export async function waitBriefly(work: Promise<unknown>[]): Promise<void> {
  if (work.length > 0) await Promise.race([Promise.all(work), pause(PATIENCE_MS)]);
}

/** Those that have ended by now, by their address. */
export async function evaluationsOf(reached: ReadModule[]): Promise<Map<string, Evaluation>> {
  const ended: [string, Evaluation][] = [];
  await waitBriefly(reached.map(async (module) => ended.push([module.address, await evaluationOf(module)])));
  return new Map(ended);
}
