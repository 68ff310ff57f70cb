import { list } from '../../../common/format.ts';
import type { AdapterHost } from '../../agent/host.ts';
import { onScriptReload } from '../../agent/updates/script-reloads.ts';
import type { Saves } from './saves.ts';
import type { Verdict } from './vite-client.ts';

// Vite says no word on why it reloads, and its client has reloads of its own that no message announces.

const UNEXPLAINED = "Vite's server asked for a reload, and gave no reason.";
const AFTER_OVERLAY =
  'The page had opened with an error, and Vite answers the first update after that with a reload.';

export type Reload = Extract<Verdict, { type: 'full-reload' }>;

/** The HTML file whose change this reload is for. */
export function htmlFileOf({ path }: Reload): string | undefined {
  return path?.endsWith('.html') ? path : undefined;
}

/** Vite's client ignores a change of another page's HTML. Any page may be `/index.html`. */
export function isForThisPage(reload: Reload, root: URL): boolean {
  const file = htmlFileOf(reload);
  if (file === undefined || file === '/index.html') return true;
  return decodeURI(location.pathname).replace(/\/$/, '/index.html') === root.pathname + file.slice(1);
}

/** Why the server wants a reload, where this page's graph cannot say. */
export function explainReload(reload: Reload, changed: string[], isInGraph: boolean): string | undefined {
  const file = htmlFileOf(reload);
  if (file !== undefined) return `${file} is the HTML of the page, which Vite cannot update.`;
  if (changed.length === 0) return UNEXPLAINED;
  if (isInGraph) return undefined;
  return `${list(changed)} has not run in this page itself. A worker or another page has loaded it, and Vite reloads every page alike.`;
}

/** Records the reloads that Vite's client decides by itself. The one after a restart can be held. */
export function watchOwnReloads(
  host: AdapterHost,
  saves: Saves,
  state: { lostServer(): boolean; applying(): boolean },
): void {
  let released = false;
  onScriptReload((event) => {
    if (state.applying() && document.querySelector('vite-error-overlay'))
      return host.updates.reloading(AFTER_OVERLAY);
    if (released || !state.lostServer()) return;
    const apply = (): void => {
      released = true;
      host.updates.reloading();
      if (event.defaultPrevented) location.reload();
    };
    const { cause, save } = saves.explainLoss();
    host.updates.receive({
      trigger: cause.kind === 'config-file' ? 'save' : 'server',
      changed: save ? [save.id] : [],
      reloadReason: cause,
      trail: save && { saved: save.savedAt },
      apply,
    });
    if (!released) event.preventDefault();
  });
}
