import remapping from '@jridgewell/remapping';
import type { EncodedSourceMap } from '@jridgewell/trace-mapping';
import { minifySync } from '@swc/core';
import type { Compiled } from '../compiled.ts';

/** A minifier drops an expression that nothing uses, so the factory is passed to a call that is then cut off again. */
const [CALL, END] = ['keep(', ');'];

export function minify(compiled: Compiled): Compiled {
  const { code, map = '' } = minifySync(`${CALL}\n${compiled.code}\n${END}`, {
    ecma: 2022,
    module: false,
    sourceMap: true,
    // Without this, one "use strict" inside another could be dropped, and a CommonJS module may rely on none.
    compress: { directives: false, negate_iife: false },
    mangle: true,
    format: { comments: 'some' },
  });
  if (!code.startsWith(CALL) || !code.endsWith(END))
    throw new Error('The minifier changed the shape of the module.');

  const { sourceMap } = compiled;
  return {
    ...compiled,
    // Spaces in the call's place keep the columns of the map true.
    code: ' '.repeat(CALL.length) + code.slice(CALL.length, -END.length),
    sourceMap:
      sourceMap &&
      (() => {
        const own = sourceMap();
        return {
          ...remapping([map, { ...own, mappings: `;${own.mappings}` }], () => null),
        } as EncodedSourceMap;
      }),
  };
}
