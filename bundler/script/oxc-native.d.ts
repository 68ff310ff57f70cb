// oxc-parser exports the two halves of its `parseSync`, but without types.

declare module 'oxc-parser/src-js/bindings' {
  import type { EcmaScriptModule, OxcError, ParserOptions } from 'oxc-parser';

  /** Each property is converted when it is read, and can be read once. `program` is JSON. */
  export function parseSync(
    filename: string,
    source: string,
    options: ParserOptions,
  ): { program: string; module: EcmaScriptModule; errors: OxcError[] };
}

declare module 'oxc-parser/src-js/wrap' {
  import type { Program } from 'oxc-parser';

  export function jsonParseAst(json: string): Program;
}
