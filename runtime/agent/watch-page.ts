import { watchReactRoots } from '../libraries/react.ts';
import { watchPageErrors } from './aftermath/page-errors.ts';
import { watchUsualFailures } from './aftermath/page-signals.ts';
import { watchEffects } from './effects/watch-effects.ts';
import { guard } from './page/guard.ts';
import { watchRegistrations } from './registrations.ts';

let watching = false;

/** Wraps the built-ins through which modules are seen to act. Only a page with a runtime that replaces modules gets this. */
export function watchPage(): void {
  if (watching) return;
  watching = true;
  // The leak finder first: it runs some built-ins on behalf of no module, which the others must not inherit.
  for (const watch of [
    watchEffects,
    watchRegistrations,
    watchReactRoots,
    watchPageErrors,
    watchUsualFailures,
  ])
    guard(watch);
}
