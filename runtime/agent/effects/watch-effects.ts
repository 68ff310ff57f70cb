import { recognizeJQuery } from '../../libraries/jquery-effects.ts';
import { recognizePinia } from '../../libraries/pinia-effects.ts';
import { recognizeVue } from '../../libraries/vue-effects.ts';
import { guard } from '../page/guard.ts';
import { watchConnections } from './connections.ts';
import { watchListeners } from './listeners.ts';
import { watchMediaQueryHandlers } from './media-queries.ts';
import { watchNodes } from './nodes.ts';
import { watchObservers } from './observers.ts';
import { watchImports } from './subscriptions/imports.ts';
import { watchTimers } from './timers.ts';

const WATCHERS = [
  watchTimers,
  watchListeners,
  watchMediaQueryHandlers,
  watchNodes,
  watchObservers,
  watchConnections,
];

let watching = false;

/** Wraps the built-ins that start side effects. Only a page with a runtime that replaces modules gets this. */
export function watchEffects(): void {
  if (watching) return;
  watching = true;
  for (const watch of WATCHERS) guard(watch);
  watchImports([recognizeJQuery, recognizeVue, recognizePinia]);
}
