import { baseName, type MountedComponent, type UiLibrary } from './ui-library.ts';

// A Svelte component leaves no object behind, but in development each element says which file made it.

type Made = Element & { __svelte_meta?: { loc?: { file?: string } } };

export const svelte: UiLibrary = {
  name: 'Svelte',
  components: () => ('__svelte' in window ? componentsIn(document.documentElement, undefined) : []),
  whyRemounted: () => ({ reason: 'always' }),
  replaces: (exported) =>
    typeof exported === 'function' &&
    Object.getOwnPropertySymbols(exported).some(({ description }) => description === 'hmr'),
};

function componentsIn(parent: Element, outerFile: string | undefined): MountedComponent[] {
  return [...parent.children].flatMap((element: Made) => {
    const file = element.__svelte_meta?.loc?.file;
    if (file === undefined || file === outerFile) return componentsIn(element, outerFile);
    return {
      instance: element,
      name: baseName(file),
      file,
      hasState: true,
      children: componentsIn(element, file),
    };
  });
}
