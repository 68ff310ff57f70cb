import type MagicString from 'magic-string';
import { type ParseResult, type StaticImportEntry, Visitor } from 'oxc-parser';
import { escapePattern } from '../../../runtime/adapters/shared/escape-pattern.ts';
import { CALLEE_HELPER, NAMESPACE_PREFIX } from '../../../runtime/adapters/vite/import-probes.ts';
import { PROBES_GLOBAL } from '../../../runtime/adapters/vite/protocol.ts';
import { mayHaveRole } from '../../../runtime/libraries/subscription-names.ts';

/**
 * Lets the leak finder see what a module imports, and its calls of imported functions such as `watch`, which
 * nothing in the page could replace. Returns the statement that has to run before the module's own code.
 */
export function instrumentImports(
  code: string,
  id: string,
  parsed: ParseResult,
  edited: MagicString,
): string {
  const imports = parsed.module.staticImports.filter(({ entries }) => entries.length > 0);
  const namespaces = imports.map(({ moduleRequest, end }, index) => {
    // With its attributes. Last in the file, it moves no line and changes no order.
    edited.append(`\n;import * as ${NAMESPACE_PREFIX}${index} from ${code.slice(moduleRequest.start, end)};`);
    return NAMESPACE_PREFIX + index;
  });

  const entries = imports.flatMap((each) => each.entries);
  const functions = entries.filter(({ importName }) => mayHaveRole(importName.name ?? ''));
  const wholes = entries.filter((entry) => isCalledInto(entry, code));
  // Reading the syntax tree costs more than the parse, and few modules need it.
  if (functions.length + wholes.length > 0)
    wrapCallees(parsed, edited, localsOf(functions), localsOf(wholes));
  // The agent may be of an older release than the plugin.
  const probe = `globalThis.${PROBES_GLOBAL}?.imported?.(${JSON.stringify(id)}, [${namespaces.join(', ')}]);`;
  return namespaces.length > 0 ? probe : '';
}

/** As in `Vue.watch(…)`, after `import * as Vue`. */
function isCalledInto({ importName, localName }: StaticImportEntry, code: string): boolean {
  if (String(importName.kind) !== 'NamespaceObject') return false;
  const calls = code.matchAll(new RegExp(String.raw`${escapePattern(localName.value)}\.([\w$]+)\(`, 'g'));
  return [...calls].some(([, name = '']) => mayHaveRole(name));
}

function localsOf(entries: StaticImportEntry[]): string[] {
  return entries.map(({ localName }) => localName.value);
}

/** A local variable of the same name is wrapped too, and passes unchanged. */
function wrapCallees(parsed: ParseResult, edited: MagicString, functions: string[], wholes: string[]): void {
  new Visitor({
    CallExpression({ callee }) {
      const [named, wanted] =
        callee.type === 'MemberExpression' ? [callee.object, wholes] : [callee, functions];
      if (named.type === 'Identifier' && wanted.includes(named.name))
        edited.prependRight(named.start, `${CALLEE_HELPER}(`).appendLeft(named.end, ')');
    },
  }).visit(parsed.program);
  edited.append(
    `\nfunction ${CALLEE_HELPER}(callee) { return globalThis.${PROBES_GLOBAL}?.callee?.(callee) ?? callee; }`,
  );
}
