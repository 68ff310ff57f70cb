import { guard } from '../page/guard.ts';
import { watchConnections } from './connections.ts';
import { watchListeners } from './listeners.ts';
import { watchNodes } from './nodes.ts';
import { watchObservers } from './observers.ts';
import { watchTimers } from './timers.ts';

let watching = false;

/** Wraps the built-ins that start side effects. Only a page with a runtime that replaces modules gets this. */
export function watchEffects(): void {
  if (watching) return;
  watching = true;
  for (const watch of [watchTimers, watchListeners, watchNodes, watchObservers, watchConnections])
    guard(watch);
}
