/** The lines that both bundlers put into an ES module: they mark it, define its exports, import, and await imports. */
const ADDED_LINE =
  /^\{?(__webpack_require__\.[ra]\(|\/\* (harmony export|(harmony )?reexport[^*]*|provided dependency|module decorator) \*\/|var __\w+_async_dep\w+ = )|\/\* (harmony |ESM )?import \*\/ .*;$/;
const EXPORTS_START = /^__webpack_require__\.d\(.*\{$/;

/** A factory's code, also where an `eval` devtool has made a string of it. */
export function codeOf(factory: unknown): string {
  const text = String(factory);
  const evaluated = /^\s*eval\((?:[\w$.]+\()?(".*")\)+;?$/m.exec(text)?.[1];
  try {
    return evaluated === undefined ? text : JSON.parse(evaluated);
  } catch {
    return text;
  }
}

/** How many of the lines above this one, counted from 1, the bundler has added to a module's code. */
export function linesAddedBefore(line: number, code: string): number {
  let isInExports = false;
  const added = code.split('\n', line - 1).filter((text) => {
    const isExport = isInExports || EXPORTS_START.test(text);
    isInExports = isExport && text !== '});';
    return isExport || ADDED_LINE.test(text);
  });
  return added.length;
}
