/** Marks the element that holds a CSS module. The host puts it on `<link>` tags too, which the module then takes over. */
export const STYLE_ATTRIBUTE = 'data-hotscope-module';

type StyleElement = HTMLStyleElement | HTMLLinkElement;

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
  else document.head.append(style);
  if (style.sheet) return;
  // A CSP has refused the element. It has no say over a constructed sheet.
  const sheet = refusedStyles.get(id) ?? new CSSStyleSheet();
  sheet.replaceSync(css);
  if (!refusedStyles.has(id)) document.adoptedStyleSheets.push(sheet);
  refusedStyles.set(id, sheet);
}
