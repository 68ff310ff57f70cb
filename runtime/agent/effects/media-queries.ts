import { guard } from '../page/guard.ts';
import type { Effect } from './effect.ts';
import { currentScope, track } from './ownership.ts';

/**
 * Tracks `matchMedia(…).onchange`. Any other handler property is overwritten by the module's next run, but each
 * call of `matchMedia` makes a new list, which the browser keeps for as long as it has a handler.
 */
export function watchMediaQueryHandlers(): void {
  const { prototype } = MediaQueryList;
  const set = Object.getOwnPropertyDescriptor(prototype, 'onchange')?.set;
  if (!set) return;
  const apply = (target: typeof set, list: MediaQueryList, [handler]: unknown[]): void => {
    target.call(list, handler);
    if (currentScope() && typeof handler === 'function')
      guard(() => track(toEffect(new WeakRef(list), new WeakRef(handler))));
  };
  Object.defineProperty(prototype, 'onchange', { set: new Proxy(set, { apply }) });
}

function toEffect(list: WeakRef<MediaQueryList>, handler: WeakRef<object>): Effect {
  return {
    kind: 'listener',
    label: 'change on MediaQueryList',
    cleanup(names) {
      const query = names.call('matchMedia').result ?? names.unused('query');
      return { keep: `const ${query} = matchMedia(…)`, undo: `(${query}.onchange = null)` };
    },
    isAlive: () => handler.deref() !== undefined && list.deref()?.onchange === handler.deref(),
    stop: () => Object.assign(list.deref() ?? {}, { onchange: null }),
    subject: () => list.deref(),
  };
}
