// The names that the plugin adds to a module so that the leak finder sees what it imports.

/** With a number, each stands for the namespace of one import. */
export const NAMESPACE_PREFIX = '__hotscope_import_';
/** A function that gives the stand-in of an imported function or namespace. */
export const CALLEE_HELPER = '__hotscope_callee';

const ADDED_STATEMENTS = new RegExp(
  String.raw`globalThis\.\w+\?\.imported\?\.\(.*?\]\);|^;import \* as ${NAMESPACE_PREFIX}.*\n?|^function ${CALLEE_HELPER}\(.*\n?`,
  'gm',
);
const WRAPPED_CALLEES = new RegExp(String.raw`${CALLEE_HELPER}\(([^)]+)\)`, 'g');

export function withoutImportProbes(code: string): string {
  return code.replace(ADDED_STATEMENTS, '').replace(WRAPPED_CALLEES, '$1');
}
