import { walk } from '../../../analysis/propagation.ts';
import { viteRule } from '../../../analysis/rules/vite.ts';
import type { CauseOf } from '../../../model/records/cause.ts';
import { type Addresses, isPrebundled } from '../addresses.ts';
import { fileOf } from '../file-facts.ts';
import type { Changed } from '../graph-source.ts';
import type { PageModules } from '../page-modules.ts';
import { htmlFileOf, type Reload } from '../reloads.ts';
import { isOverridden } from '../tab-verdicts.ts';
import type { PageGraph } from './page-graph.ts';

/** What a page can know of a reload that the server asks for: a path on its disk, if that. */
export function examineReload(reload: Reload, modules: PageModules, graph: PageGraph): Changed | undefined {
  if (htmlFileOf(reload) !== undefined) return undefined;
  const named = reload.triggeredBy ?? (reload.path === '*' ? undefined : reload.path);
  if (named === undefined)
    return { changed: [], cause: askedByVite('none', awaitedPackages(modules, graph)) };

  const file = fileAt(named.replaceAll('\\', '/'), modules.addresses, graph);
  const changed = [file, ...modules.server.parts.membersOf(file)].filter((id) => graph.modules.has(id));
  if (changed.length === 0) return { changed: [file], cause: askedByVite('not-loaded') };
  const isExplained =
    walk(viteRule, modules.tabView, changed).outcome === 'reload' || isOverridden(modules, changed);
  return { changed, cause: isExplained ? undefined : askedByVite('accepted') };
}

function askedByVite(
  file: CauseOf<'asked-by-vite'>['file'],
  packages: string[] = [],
): CauseOf<'asked-by-vite'> {
  return { kind: 'asked-by-vite', file, packages };
}

/** Its id. Where no module has given the root's path away, that is the longest id that the path ends with. */
function fileAt(path: string, { rootOnDisk }: Addresses, graph: PageGraph): string {
  const outsideRoot = `/@fs/${path.replace(/^\//, '')}`;
  if (rootOnDisk !== undefined && path.startsWith(`${rootOnDisk}/`)) return path.slice(rootOnDisk.length);
  const files = [...graph.modules.keys()].map(fileOf).filter((id) => outsideRoot.endsWith(id));
  return files.sort((a, b) => b.length - a.length)[0] ?? path;
}

/** The bundled dependencies that only modules which have not run yet import. */
function awaitedPackages(modules: PageModules, graph: PageGraph): string[] {
  return [...graph.modules.values()]
    .filter(({ id, address }) => isPrebundled(address) && !modules.tabView(id)?.runs)
    .map(({ id }) => id.replace('/node_modules/', ''));
}
