import type { ViteParts } from '../graph-source.ts';
import { hasRunItsScripts, inlineImports, moduleScripts } from '../page-scripts.ts';
import type { FetchedModules } from './fetched-modules.ts';
import type { PageGraph, ReadModule } from './page-graph.ts';

export interface Entry extends ReadModule {
  /** A module below it that would have told of its run has not, so it may have failed or still await. */
  isUnfinished: boolean;
}

/**
 * Of modules that were fetched and have given no sign of running, those that the browser has set out to run: the page has
 * asked for them by a script element or an `import()`, and nothing below them is missing. A preload is no such request.
 */
export function entriesAmong(
  candidates: ReadModule[],
  { modules: { server }, instances }: Pick<ViteParts, 'modules' | 'instances'>,
  graph: PageGraph,
  fetched: FetchedModules,
): Entry[] {
  if (candidates.length === 0) return [];
  const [scripts, inline] = hasRunItsScripts() ? [moduleScripts(), inlineImports()] : [[], []];
  const inHtml = new Set([...scripts, ...inline]);
  const inWorkers = new Set(
    candidates.filter(({ address }) => /[?&]worker_file\b/.test(address)).map(({ id }) => id),
  );

  const preloaded = new Set(
    [...document.querySelectorAll<HTMLLinkElement>('link[rel=modulepreload]')].map(({ href }) => href),
  );

  const isImportedByCall = ({ id, address, text }: ReadModule): boolean => {
    const importers = server.importersOf(id);
    return (
      fetched.loadOf(address)?.initiatorType === 'script' &&
      (importers.length > 0 ||
        (text.hasModuleSyntax && !graph.everImported.has(id) && !fetched.mayBeAnotherThreads(address))) &&
      !inWorkers.has(id) &&
      !preloaded.has(address) &&
      !importers.some((each) => server.staticImportsOf(each).includes(id))
    );
  };
  const asEntry = (entry: ReadModule): Entry | [] => {
    const below = new Set([entry.id]);
    // The browser's list of what it fetched at the start may have been full before we came.
    const isLate = !inHtml.has(entry.address);
    let isUnfinished = false;
    for (const id of below) {
      const [module, instance] = [graph.modules.get(id), instances.all.get(id)];
      if (!module || instance?.failed || fetched.hasFailed(module.address)) return [];
      if (instance?.address === module.address && id !== entry.id) continue;
      if (isLate && !fetched.latestOf(id)) return [];
      isUnfinished ||= module.text.hotUrl !== undefined;
      for (const imported of graph.idsOf(module.text.staticImports)) below.add(imported);
    }
    // Only a script element is sure to have been started.
    return isUnfinished && !scripts.includes(entry.address) ? [] : { ...entry, isUnfinished };
  };
  return candidates
    .filter((module) => inHtml.has(module.address) || isImportedByCall(module))
    .flatMap(asEntry);
}
