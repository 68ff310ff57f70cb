import { predict, walk } from '../../analysis/propagation.ts';
import { acceptancesOf, viteRule } from '../../analysis/rules/vite.ts';
import { needsImportQuery } from './addresses.ts';
import type { PageModules } from './page-modules.ts';
import type { Verdict, ViteUpdate } from './vite-client.ts';

// Vite's server sends every tab the same verdict. But it also gives each module above a change a new address,
// whatever it decides, so one tab can reach a verdict of its own and leave the others alone.

/** Whether an override lies on the way of this change. */
export function isOverridden({ tabView }: PageModules, changed: string[]): boolean {
  const { path } = walk(viteRule, tabView, changed);
  return [...changed, ...path.flat()].some((id) => tabView(id)?.override);
}

/** What the server would have sent, had it known this tab's overrides. */
export function ownVerdict(modules: PageModules, changed: string[]): Verdict {
  const walked = walk(viteRule, modules.tabView, changed);
  if (walked.outcome === 'reload') return { type: 'full-reload' };
  const updates = acceptancesOf(modules.tabView, walked).map(({ boundary, accepted }): ViteUpdate => {
    const { url: path = boundary, kind } = modules.server.modules.get(boundary) ?? {};
    const acceptedPath = modules.server.modules.get(accepted)?.url ?? accepted;
    return {
      type: kind === 'linked-style' ? 'css-update' : 'js-update',
      path,
      acceptedPath,
      timestamp: modules.timestampOf(accepted) ?? Date.now(),
      explicitImportRequired: needsImportQuery(acceptedPath),
    };
  });
  return { type: 'update', updates };
}

/**
 * The server has only the newest code, so a held update may run a module that a later one was to replace. That
 * module is replaced now, with its dispose handler, and not again.
 */
export function refreshHeld(
  modules: PageModules,
  changed: string[],
  own: ViteUpdate[],
  later: ViteUpdate[],
): ViteUpdate[] {
  const idOf = ({ acceptedPath }: ViteUpdate): string => modules.idOf(acceptedPath);
  const reruns = new Set(predict(viteRule, modules.tabView, changed).reruns);
  const due = [...own, ...later.filter((update) => reruns.has(idOf(update)))];
  const distinct = new Map(due.map((update) => [`${update.path} ${update.acceptedPath}`, update]));
  return [...distinct.values()]
    .filter((update) => modules.isOutdated(idOf(update)))
    .map((update) => ({ ...update, timestamp: modules.timestampOf(idOf(update)) ?? update.timestamp }));
}
