// A mark, such as `mark-0`, is text in a file that ends up in the page: in its DOM, its styles or `window.marks`.
// Each save writes a new one, so the page itself shows whether that save arrived.

const MARK = /mark-\d+/g;
const SCRIPT = /\.[cm]?[jt]sx?$/;
const STYLESHEET = /\.(css|less|scss)$/;

let lastNumber = 1000;

export const newMark = () => `mark-${++lastNumber}`;

export const hasMark = (text) => text.search(MARK) >= 0;

/** A script or a stylesheet that has no mark is given one. */
export function withMark(file, text, mark) {
  if (hasMark(text)) return text.replaceAll(MARK, mark);
  if (SCRIPT.test(file))
    return `${text}\n;Reflect.set(globalThis, 'marks', [Reflect.get(globalThis, 'marks'), '${mark}'].join());\n`;
  if (STYLESHEET.test(file)) return `${text}\n.${mark} { color: red; }\n`;
  throw new Error(`${file} needs a mark-0 where the page shows it.`);
}

/** Runs in the page. */
export function showsMark(mark) {
  const body = document.body.cloneNode(true);
  for (const script of body.querySelectorAll('script')) script.remove();
  const sheets = [...document.styleSheets, ...document.adoptedStyleSheets];
  const rulesOf = (sheet) =>
    [...sheet.cssRules].flatMap((rule) => (rule.styleSheet ? rulesOf(rule.styleSheet) : rule.cssText));
  return [document.title, body.outerHTML, globalThis.marks, ...sheets.flatMap(rulesOf)].join().includes(mark);
}
