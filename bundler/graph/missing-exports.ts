import type { CompileProblem } from '../../runtime/modules/wire.ts';
import { problemsIn } from '../script/compile-script.ts';
import type { ModuleVersion } from './module-graph.ts';

/** What a name leads to. Any other string stands for one binding. */
const [NOTHING, AMBIGUOUS, UNKNOWABLE] = ['', 'ambiguous', 'unknowable'];

/** Finds each import of a name that is not exported, or not clearly. In production it would be undefined without a word. */
export async function findMissingExports(versions: ModuleVersion[]): Promise<CompileProblem[]> {
  const modules = new Map(versions.map((version) => [version.descriptor.id, version]));
  const links = new Map(versions.map((version) => [version, new Map(version.descriptor.imports)]));
  const importOf = (version: ModuleVersion, specifier: string): ModuleVersion | undefined =>
    modules.get(links.get(version)?.get(specifier) ?? '');

  // The specification's ResolveExport.
  const resolve = (
    version: ModuleVersion | undefined,
    name: string | undefined,
    asked: Set<string>,
  ): string => {
    const exports = version?.compiled.exports;
    // What CommonJS exports is known only when it has run.
    if (!version || !exports) return UNKNOWABLE;
    const { id } = version.descriptor;
    if (name === undefined) return id;
    if (asked.has(`${id}\0${name}`)) return NOTHING;
    asked.add(`${id}\0${name}`);

    const origin = exports.origins.find(([exported]) => exported === name)?.[1];
    if (typeof origin === 'string') return `${id}\0${origin}`;
    if (origin) return resolve(importOf(version, origin[0]), origin[1], asked);
    const stars = name === 'default' ? [] : exports.stars;
    const found = new Set(stars.map((specifier) => resolve(importOf(version, specifier), name, asked)));
    found.delete(NOTHING);
    return found.has(UNKNOWABLE) ? UNKNOWABLE : found.size > 1 ? AMBIGUOUS : ([...found][0] ?? NOTHING);
  };

  const problems: CompileProblem[] = [];
  for (const version of versions) {
    const messages = version.compiled.requests.flatMap(({ specifier, names = [], offset }) =>
      names.flatMap((name) => {
        const found = resolve(importOf(version, specifier), name, new Set());
        if (found === NOTHING) return { message: `'${specifier}' does not export '${name}'.`, offset };
        if (found !== AMBIGUOUS) return [];
        return {
          message: `'${specifier}' gets '${name}' from more than one export *, and so exports neither.`,
          offset,
        };
      }),
    );
    if (messages.length > 0)
      problems.push(...(await problemsIn(version.descriptor.id, version.compiled, messages)));
  }
  return problems;
}
