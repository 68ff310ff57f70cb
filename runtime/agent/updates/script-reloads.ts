import { guard } from '../page/guard.ts';
import { listen } from '../page/natives.ts';
import { captureStack } from '../stacks/capture-stack.ts';

/** Calls `onReload` while a script's call that reloads the page is on the stack. The browser's own button tells nobody. */
export function onScriptReload(onReload: (event: Event, stack: string) => void): void {
  const { navigation } = window as { navigation?: EventTarget };
  if (!navigation) return;
  listen(navigation, 'navigate', function onNavigate(event) {
    if (!event.defaultPrevented && isReload(event as NavigateEvent))
      guard(() => onReload(event, captureStack(onNavigate)));
  });
}

/** Assigning the page's own address to `location` is a reload in all but name. */
function isReload({ navigationType, destination, userInitiated, formData }: NavigateEvent): boolean {
  if (navigationType === 'reload') return true;
  const isToItself = destination.url === location.href && !destination.sameDocument;
  return navigationType === 'replace' && isToItself && !userInitiated && !formData;
}
