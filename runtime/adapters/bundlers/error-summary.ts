// eslint-disable-next-line no-control-regex -- finding them is the point
const COLOURS = /\x1b\[[\d;]*m/g;
/** How the compilers start an excerpt of code. */
const EXCERPT = /╭|,-|^>? *\d* *\|/m;

/** A compiler's message on one line, without its colours, its arrows and its excerpt of code. */
export function summarizeError(message: string): string {
  const [text = ''] = message.replace(COLOURS, '').split(EXCERPT);
  return text.replace(/[\s×╰─▶│]+/g, ' ').trim();
}
