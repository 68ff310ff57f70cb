import type { CompileProblem } from '../../runtime/modules/wire.ts';
import { CompileError, toProblem } from '../compile-error.ts';
import type { ModuleVersion } from '../graph/module-graph.ts';

/** Finds each import of a name that is not exported. In production it would be undefined without a word. */
export function findMissingExports(modules: ReadonlyMap<string, ModuleVersion>): CompileProblem[] {
  const importOf = ({ descriptor }: ModuleVersion, specifier: string): ModuleVersion | undefined =>
    modules.get(descriptor.imports?.find(([written]) => written === specifier)?.[1] ?? '');

  const mayExport = (root: ModuleVersion | undefined, name: string): boolean => {
    const sources = new Set([root]);
    for (const source of sources) {
      const exports = source?.compiled.exports;
      // What CommonJS exports is known only when it has run.
      if (!source || !exports || exports.names.includes(name)) return true;
      if (name !== 'default') for (const specifier of exports.stars) sources.add(importOf(source, specifier));
    }
    return false;
  };

  return [...modules.values()].flatMap((module) =>
    module.compiled.requests.flatMap(({ specifier, names = [], locate }) =>
      names
        .filter((name) => !mayExport(importOf(module, specifier), name))
        .map((name) =>
          toProblem(
            module.descriptor.id,
            new CompileError(`'${specifier}' does not export '${name}'.`, locate()),
          ),
        ),
    ),
  );
}
