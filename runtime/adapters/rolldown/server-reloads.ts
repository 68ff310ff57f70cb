import { explainReload, htmlFileOf, isForThisPage, type Reload } from '../vite/reloads.ts';
import type { RolldownParts } from './parts.ts';

const BUNDLE_IS_READY =
  'Vite showed a page of its own until the first bundle was ready, and then loaded the app.';

/** Vite serves it in place of the app while there is no bundle. */
export function isWaitingPage(): boolean {
  return Reflect.get(window, '__vite_is_fallback_page__') === true;
}

/** Takes a reload that the page has not asked for itself, and returns whether this is one. */
export function takeReload(
  { host, client, root }: RolldownParts,
  reload: Reload & { ifFallback?: boolean },
  deliver: () => void,
): boolean {
  const isIgnored = (reload.ifFallback && !isWaitingPage()) || !isForThisPage(reload, root);
  if (isIgnored || client.reloadPending) return false;
  const changed = [htmlFileOf(reload) ?? []].flat();
  void host.updates.receive({
    trigger: changed.length > 0 ? 'save' : 'server',
    changed,
    reloadReason: isWaitingPage() ? BUNDLE_IS_READY : explainReload(reload, changed, false),
    apply: () => host.updates.reloadUnlessHeld(deliver),
  });
  return true;
}
