import type { Descriptor } from '../wire.ts';

/** Marks the element that holds a CSS module. The host puts it on `<link>` tags too, which the module then takes over. */
export const STYLE_ATTRIBUTE = 'data-hotscope-module';

type StyleElement = HTMLStyleElement | HTMLLinkElement;

/** Styles that were added at the end of the head, by module id. */
const newStyles = new Map<string, StyleElement>();
const refusedStyles = new Map<string, CSSStyleSheet>();

export function removeStyle(id: string): void {
  findStyle(id)?.remove();
  refusedStyles.get(id)?.replaceSync('');
}

function findStyle(id: string): StyleElement | null {
  return document.querySelector<StyleElement>(`[${STYLE_ATTRIBUTE}="${CSS.escape(id)}"]`);
}

/** A new version takes the place of the old one, so the cascade keeps its order and nothing flashes. */
export function applyStyle(id: string, css: string): void {
  const previous = findStyle(id);
  const style = document.createElement('style');
  style.setAttribute(STYLE_ATTRIBUTE, id);
  style.textContent = css;
  if (previous?.media) style.media = previous.media;
  if (previous) previous.replaceWith(style);
  else newStyles.set(id, document.head.appendChild(style));
  if (style.sheet) return;
  // A CSP has refused the element. It has no say over a constructed sheet.
  const sheet = refusedStyles.get(id) ?? new CSSStyleSheet();
  sheet.replaceSync(css);
  if (!refusedStyles.has(id)) document.adoptedStyleSheets.push(sheet);
  refusedStyles.set(id, sheet);
}

export function forgetNewStyles(): void {
  newStyles.clear();
}

/** Moves the styles that an update has added to where a reload would put them. */
export function placeNewStyles(entries: string[], descriptors: ReadonlyMap<string, Descriptor>): void {
  if (newStyles.size === 0) return;
  const styles = new Map(
    [...document.querySelectorAll(`[${STYLE_ATTRIBUTE}]`)].map((style) => [
      style.getAttribute(STYLE_ATTRIBUTE),
      style,
    ]),
  );
  let next: Element | undefined;
  for (const id of importOrder(entries, descriptors).reverse()) {
    const added = newStyles.get(id);
    if (added) next?.before(added);
    next = styles.get(id) ?? next;
  }
}

/** The order in which the entries and their static imports run. */
function importOrder(entries: string[], descriptors: ReadonlyMap<string, Descriptor>): string[] {
  const order: string[] = [];
  const visited = new Set<string>();
  const visit = (id: string): void => {
    if (visited.has(id)) return;
    visited.add(id);
    descriptors.get(id)?.imports?.forEach(([, imported]) => visit(imported));
    order.push(id);
  };
  entries.forEach(visit);
  return order;
}
