import { formatNumber } from '../../common/format.ts';
import type { CompileProblem } from '../../runtime/modules/wire.ts';
import { MOST_MESSAGES_A_FILE, problemAt } from '../compile-error.ts';
import type { Compiled, Warning } from '../compiled.ts';
import { inCompiler } from '../compiler/compiler-pool.ts';
import { CompilerCrash } from '../compiler/compiler-process.ts';
import { checkBrackets, DEEPEST_NESTING, LONGEST_CHAIN } from '../limits.ts';
import type { Script } from './rewrite-script.ts';

/** Compiles JavaScript, TypeScript or JSX. `isPublic` says whether public/ has a file at a URL path. */
export async function compileScript(
  script: Script,
  isPublic: (path: string) => boolean = () => false,
): Promise<Compiled> {
  const { code, format, requests, exports, inWorker, warnings } = await inCompiler(
    'rewriteScript',
    script,
  ).catch((error) => {
    throw error instanceof CompilerCrash ? explainCrash(error, script.source) : error;
  });
  const compiled: Compiled = {
    code,
    format,
    requests,
    exports,
    inWorker,
    assets: [],
    locate: async (offsets) =>
      (await inCompiler('placesInSource', { script, offsets })).map((place) => ({
        ...place,
        source: script.source,
      })),
    sourceMap: () => inCompiler('mapScript', script),
  };
  const standing = warnings.filter(({ unlessPublic }) => !unlessPublic || !isPublic(unlessPublic));
  if (standing.length > 0) compiled.warnings = await problemsIn(script.id, compiled, standing);
  return compiled;
}

/** Gives messages about a compiled module their places. */
export async function problemsIn(
  id: string,
  { locate }: Compiled,
  messages: Warning[],
): Promise<CompileProblem[]> {
  const first = messages.slice(0, MOST_MESSAGES_A_FILE);
  const places = await locate?.(first.map(({ offset }) => offset));
  return first.map(({ message }, index) => problemAt(id, message, places?.[index]));
}

/** Far past the limit, the parser overflows its stack before anything can count the levels. */
function explainCrash({ message }: CompilerCrash, source: string): Error {
  checkBrackets(source, DEEPEST_NESTING);
  return new Error(
    `${message} It takes ${formatNumber(DEEPEST_NESTING)} levels of nesting, and ${formatNumber(LONGEST_CHAIN)} operands in a row.`,
  );
}
