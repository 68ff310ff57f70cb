/** The addresses in the page's script elements for modules. */
export function moduleScripts(): string[] {
  return [...document.scripts].flatMap(({ type, src }) => (src && type === 'module' ? src : []));
}

/** What the page's inline scripts import, or may. */
export function inlineImports(): string[] {
  return [...document.scripts].flatMap(({ type, src, text }) => {
    if (src || (type !== 'module' && type !== '')) return [];
    const imports = text.matchAll(/\b(?:import\s*\(?|from)\s*["']([^"']+)["']/g);
    return [...imports].flatMap(([, specifier = '']) =>
      URL.canParse(specifier, document.baseURI) ? new URL(specifier, document.baseURI).href : [],
    );
  });
}

/** Until then, the page's modules are only fetched. */
export function hasRunItsScripts(): boolean {
  const [navigation] = performance.getEntriesByType('navigation') as PerformanceNavigationTiming[];
  return Boolean(navigation?.domContentLoadedEventStart);
}
