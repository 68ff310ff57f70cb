import type { HandlerFacts } from '../../agent/adapter.ts';

let lastId = 0;

/** The facts of a dispose handler that is being registered now. */
export function pendingHandler(
  run: HandlerFacts['run'],
  registeredBy: string | null,
  site: Error | null = new Error(),
): HandlerFacts {
  return { id: ++lastId, run, registeredBy, site };
}
