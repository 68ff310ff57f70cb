import type MagicString from 'magic-string';
import { type ParseResult, Visitor } from 'oxc-parser';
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

  const functions = imports
    .flatMap(({ entries }) => entries)
    .filter(({ importName }) => mayHaveRole(importName.name ?? ''))
    .map(({ localName }) => localName.value);
  // Reading the syntax tree costs more than the parse, and few modules need it.
  if (functions.length > 0) wrapCallees(parsed, edited, functions);
  // The agent may be of an older release than the plugin.
  const probe = `globalThis.${PROBES_GLOBAL}?.imported?.(${JSON.stringify(id)}, [${namespaces.join(', ')}]);`;
  return namespaces.length > 0 ? probe : '';
}

/** A local function of the same name is wrapped too, and passes unchanged. */
function wrapCallees(parsed: ParseResult, edited: MagicString, names: string[]): void {
  new Visitor({
    CallExpression({ callee }) {
      if (callee.type === 'Identifier' && names.includes(callee.name))
        edited.prependRight(callee.start, `${CALLEE_HELPER}(`).appendLeft(callee.end, ')');
    },
  }).visit(parsed.program);
  edited.append(
    `\nfunction ${CALLEE_HELPER}(callee) { return globalThis.${PROBES_GLOBAL}?.callee?.(callee) ?? callee; }`,
  );
}
