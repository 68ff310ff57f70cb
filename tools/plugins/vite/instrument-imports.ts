import type { ImportSpecifier } from 'es-module-lexer';
import type MagicString from 'magic-string';
import { escapePattern } from '../../../runtime/adapters/shared/escape-pattern.ts';
import { CALLEE_HELPER, NAMESPACE_PREFIX } from '../../../runtime/adapters/vite/import-probes.ts';
import { PROBES_GLOBAL } from '../../../runtime/adapters/vite/protocol.ts';
import { mayHaveRole } from '../../../runtime/libraries/subscription-names.ts';
import { callsIn } from './syntax-tree.ts';

/** Neither a re-export, nor an import for side effects alone. */
const BINDS_NAMES = /^import\b\s*[^\s"']/;
const NAMED = /([\w$]+)(?:\s+as\s+([\w$]+))?\s*[,}]/g;
const WHOLE = /\*\s*as\s+([\w$]+)/;

/**
 * Lets the leak finder see what a module imports, and its calls of imported functions such as `watch`, which
 * nothing in the page could replace. Returns the statement that has to run before the module's own code.
 */
export async function instrumentImports(
  code: string,
  id: string,
  staticImports: ImportSpecifier[],
  edited: MagicString,
): Promise<string> {
  const imports = staticImports
    .map(({ ss, s, se }) => ({ clause: code.slice(ss, s), source: code.slice(s - 1, se) }))
    .filter(({ clause }) => BINDS_NAMES.test(clause));
  const namespaces = imports.map(({ source }, index) => {
    // With its attributes. Last in the file, it moves no line and changes no order.
    edited.append(`\n;import * as ${NAMESPACE_PREFIX}${index} from ${source};`);
    return NAMESPACE_PREFIX + index;
  });

  const functions = imports
    .flatMap(({ clause }) => [...(/\{.*/s.exec(clause)?.[0].matchAll(NAMED) ?? [])])
    .flatMap(([, name = '', local = name]) => (mayHaveRole(name) ? local : []));
  const wholes = imports
    .flatMap(({ clause }) => WHOLE.exec(clause)?.[1] ?? [])
    .filter((name) => isCalledInto(name, code));
  if (functions.length + wholes.length > 0) await wrapCallees(code, edited, functions, wholes);
  // The agent may be of an older release than the plugin.
  const probe = `globalThis.${PROBES_GLOBAL}?.imported?.(${JSON.stringify(id)}, [${namespaces.join(', ')}]);`;
  return namespaces.length > 0 ? probe : '';
}

/** As in `Vue.watch(…)`, after `import * as Vue`. */
function isCalledInto(namespace: string, code: string): boolean {
  const calls = code.matchAll(new RegExp(String.raw`${escapePattern(namespace)}\.([\w$]+)\(`, 'g'));
  return [...calls].some(([, name = '']) => mayHaveRole(name));
}

/** A local variable of the same name is wrapped too, and passes unchanged. */
async function wrapCallees(
  code: string,
  edited: MagicString,
  functions: string[],
  wholes: string[],
): Promise<void> {
  for (const { callee } of await callsIn(code)) {
    const [named, wanted] =
      callee.type === 'MemberExpression' ? [callee.object, wholes] : [callee, functions];
    if (named.type === 'Identifier' && wanted.includes(named.name))
      edited.prependRight(named.start, `${CALLEE_HELPER}(`).appendLeft(named.end, ')');
  }
  edited.append(
    `\nfunction ${CALLEE_HELPER}(callee) { return globalThis.${PROBES_GLOBAL}?.callee?.(callee) ?? callee; }`,
  );
}
