const NEVER_SHOWN = /^(script|style|noscript|template|link)$|overlay|^nextjs-portal$/;
const SHOWN_WITHOUT_TEXT = /^(img|svg|canvas|video|input|textarea|select|button|iframe|hr)$/;

/** Whether the body holds anything to look at. It stops at the first thing, and causes no layout. */
export function hasContent(parent: ParentNode | null = document.body): boolean {
  for (let node = parent?.firstChild; node; node = node.nextSibling) {
    if (node instanceof Text && node.data.trim() !== '') return true;
    // Dev servers show their errors in an element or a frame of their own.
    if (!(node instanceof Element) || NEVER_SHOWN.test(node.localName) || node.id.includes('overlay'))
      continue;
    if (SHOWN_WITHOUT_TEXT.test(node.localName) || hasContent(node) || hasContent(node.shadowRoot))
      return true;
  }
  return false;
}
