import { swc } from './swc.ts';

/** A minifier drops an expression that nothing uses, so the factory is passed to a call that is then cut off again. */
const [CALL, END] = ['keep(', ');'];

/** Its map takes the factory to start on the second line. */
export function minify(factory: string): { code: string; map: string } {
  const { code, map = '' } = swc().minifySync(`${CALL}\n${factory}\n${END}`, {
    ecma: 2022,
    module: false,
    sourceMap: true,
    compress: {
      // One "use strict" inside another could be dropped, and a CommonJS module may rely on none.
      directives: false,
      negate_iife: false,
      // It would undo the step by which an anonymous default export gets its name.
      properties: false,
    },
    mangle: true,
    format: { comments: 'some' },
  });
  if (!code.startsWith(CALL) || !code.endsWith(END))
    throw new Error('The minifier changed the shape of the module.');
  // Spaces in the call's place keep the columns of the map true.
  return { code: ' '.repeat(CALL.length) + code.slice(CALL.length, -END.length), map };
}
