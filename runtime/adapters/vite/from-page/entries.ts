import type { ViteParts } from '../graph-source.ts';
import type { FetchedModules } from './fetched-modules.ts';
import type { PageGraph, ReadModule } from './page-graph.ts';

/**
 * Of modules that were fetched and have given no sign of running, those that have run all the same: the page has asked
 * for them by a script element or an `import()`, and nothing below them is missing. A preload is no such request.
 */
export function entriesAmong(
  candidates: ReadModule[],
  { modules: { server }, instances }: Pick<ViteParts, 'modules' | 'instances'>,
  graph: PageGraph,
  fetched: FetchedModules,
): ReadModule[] {
  if (candidates.length === 0) return [];
  // Until then they are only fetched.
  const inHtml = hasRunItsScripts() ? addressesInHtml() : new Set();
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
      (importers.length > 0 || text.hasModuleSyntax) &&
      !inWorkers.has(id) &&
      !preloaded.has(address) &&
      !importers.some((each) => server.staticImportsOf(each).includes(id))
    );
  };
  const hasAllBelow = ({ id: start, address }: ReadModule): boolean => {
    const below = new Set([start]);
    // The browser's list of what it fetched at the start may have been full before we came.
    const isLate = !inHtml.has(address);
    for (const id of below) {
      const [module, instance] = [graph.modules.get(id), instances.all.get(id)];
      if (!module || instance?.failed) return false;
      if (instance?.address === module.address && id !== start) continue;
      // One with a context would have told.
      if (module.text.hotUrl !== undefined || (isLate && !fetched.latestOf(id))) return false;
      for (const imported of graph.idsOf(module.text.staticImports)) below.add(imported);
    }
    return true;
  };
  return candidates.filter(
    (module) => (inHtml.has(module.address) || isImportedByCall(module)) && hasAllBelow(module),
  );
}

function hasRunItsScripts(): boolean {
  const [navigation] = performance.getEntriesByType('navigation') as PerformanceNavigationTiming[];
  return Boolean(navigation?.domContentLoadedEventStart);
}

/** What the page's script elements load, or import in their own text. */
function addressesInHtml(): Set<string> {
  const addresses = [...document.scripts].flatMap(({ type, src, text }) => {
    if (src) return type === 'module' ? [src] : [];
    if (type !== 'module' && type !== '') return [];
    const imports = text.matchAll(/\b(?:import\s*\(?|from)\s*["']([^"']+)["']/g);
    return [...imports].flatMap(([, specifier = '']) =>
      URL.canParse(specifier, document.baseURI) ? new URL(specifier, document.baseURI).href : [],
    );
  });
  return new Set(addresses);
}
