import jsTokens from 'js-tokens';

// What a module's code does as it loads. Both functions leave out what they are not sure of.

const IMPORT = /\bimport\s+([\w$\s,{}]+?)\s*from\s*["']([^"']+)["']/g;
const IMPORT_OR_EXPORT_LIST = /\bimport\s[\w$\s,*{}]+?from\b|\bexport\s*\{[^}]*\}/g;
const LATE_EXPORT =
  /\bexport\s+(?:(?:const|let|class)\s+([\w$]+)|(default)\s+(?!\s|function\b|async\s+function\b))/g;
const PARAMETERS = /(\([^()]*\)|[\w$]+)(?=\s*=>)|\([^()]*\)(?=\s*\{)/g;
const IS_SKIPPED = /WhiteSpace|LineTerminator|Comment/;

export interface Read {
  specifier: string;
  name: string;
}

/** The imports that it reads outside any function. */
export function readsAtStart(code: string): Read[] {
  const used = namesAtTopLevel(code.replace(IMPORT_OR_EXPORT_LIST, '').replace(PARAMETERS, '()'));
  return [...code.matchAll(IMPORT)].flatMap(([, clause = '', specifier = '']) => {
    const bindings = clause.replace(/^[\w$]+/, 'default as $&').split(/[,{}]/);
    return bindings
      .map((binding) => binding.trim().split(/\s+as\s+/))
      .filter(([name = '', local = name]) => used.has(local))
      .map(([name = '']) => ({ specifier, name }));
  });
}

/** The exports that throw when they are read before the module has run. A function's declaration does not. */
export function lateExports(code: string): string[] {
  return [...code.matchAll(LATE_EXPORT)].map(([, name, isDefault]) => name ?? (isDefault as string));
}

function namesAtTopLevel(code: string): Set<string> {
  const tokens = [...jsTokens(code)].filter(({ type }) => !IS_SKIPPED.test(type));
  const names = new Set<string>();
  let depth = 0;
  let isInClassHead = false;
  /** The depth of the statement or list item whose rest does not run now: a function, a class or a block. */
  let deferredAt: number | undefined;
  tokens.forEach(({ type, value }, index) => {
    const [before, after] = [tokens[index - 1]?.value, tokens[index + 1]?.value];
    if (type === 'IdentifierName') {
      if (value === 'function') deferredAt ??= depth;
      if (value === 'class') isInClassHead = true;
      if (deferredAt === undefined && !/^\??\.$/.test(before ?? '') && after !== ':') names.add(value);
    } else if (type === 'Punctuator') {
      if (value === '=>' || (value === '{' && (before === ')' || isInClassHead))) deferredAt ??= depth;
      isInClassHead &&= value !== '{';
      if ('([{'.includes(value)) depth++;
      if (')]}'.includes(value)) depth--;
      const hasEnded = depth === deferredAt ? ',;}'.includes(value) : depth < (deferredAt ?? 0);
      if (hasEnded) deferredAt = undefined;
    }
  });
  return names;
}
