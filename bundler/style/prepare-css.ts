import { checkBrackets, DEEPEST_CSS_NESTING } from '../limits.ts';

// Three things that browsers take and lightningcss refuses, mended in the text before it is parsed. Lines stay as they are.

/** Put before a relative URL, so that it passes for an absolute one. */
export const RELATIVE_SCHEME = 'hotscope-relative:';

const STRING = String.raw`"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'`;
const URL_TOKEN = String.raw`url\(\s*(?:${STRING}|[^)]*)\s*\)`;
const OPAQUE = String.raw`/\*[^]*?(?:\*/|$)|${STRING}|${URL_TOKEN}`;
const PARTS = new RegExp(
  [
    OPAQUE,
    String.raw`(?<rule>@import\s*(?<address>${URL_TOKEN}|${STRING})[^;]*;)`,
    String.raw`(?<variable>(?<![\w-])--[\w-]+\s*:(?:${URL_TOKEN}|${STRING}|[^;{}])*)`,
    String.raw`(?<hack>(?<=[;{]\s*)\*[a-z-]+\s*:[^;{}]*(?=[;}]))`,
  ].join('|'),
  'gi',
);

export interface PreparedCss {
  css: string;
  /** The `@import` rules that stay for the browser. They must come first in the bundle. */
  externalImports: string[];
}

/** `externalUrl` gives the address at which the browser is to load an import; undefined has it bundled. */
export function prepareCss(
  { id, source }: { id: string; source: string },
  externalUrl: (specifier: string) => string | undefined,
): PreparedCss {
  const code = source.replace(new RegExp(OPAQUE, 'gi'), (text) => ' '.repeat(text.length));
  checkBrackets(code, DEEPEST_CSS_NESTING, source, id);

  const externalImports: string[] = [];
  const css = source.replace(PARTS, (part, ...rest) => {
    const { rule, address = '', variable, hack } = rest.at(-1) as Record<string, string | undefined>;
    if (variable) return part.replace(/(url\(\s*["']?)(?![\s"']|[\w+.-]+:|[/#)])/gi, `$1${RELATIVE_SCHEME}`);
    const specifier = address.replace(/^url\(\s*|\s*\)$/gi, '').replace(/^["']|["']$/g, '');
    const url = rule && externalUrl(specifier);
    if (rule && url) externalImports.push(rule.replace(specifier, () => url).replaceAll('\n', ' '));
    return url || hack ? part.replace(/./g, ' ') : part;
  });
  return { css, externalImports };
}
