import { analyze } from 'eslint-scope';
import { type Node, type Program, visitorKeys } from 'oxc-parser';
import type { ProgramScan } from '../program-scan.ts';

/** What each name in a program refers to. */
export interface Bindings {
  /** Whether this identifier refers to nothing that the program declares. */
  isFree(identifier: Node): boolean;
  usesFree(name: string): boolean;
  /** The identifiers that refer to a top-level binding. */
  referencesTo(name: string): Node[];
  declaredBy(declaration: Node): string[];
}

export function analyzeBindings(program: Program, { dynamicImports }: ProgramScan): Bindings {
  const scopes = analyze(program as never, {
    ecmaVersion: 2026,
    sourceType: 'module',
    ignoreEval: true,
    // Its own keys lack only the options of an import(), and merging in others took a fifth of a cold start.
    childVisitorKeys: dynamicImports.some(({ node }) => node.options) ? visitorKeys : undefined,
  });
  const free = scopes.globalScope?.through.map(({ identifier }) => identifier) ?? [];
  const freeNodes = new Set<unknown>(free);
  const topLevel = scopes.globalScope?.childScopes[0];
  return {
    isFree: (identifier) => freeNodes.has(identifier),
    usesFree: (name) => free.some((identifier) => identifier.name === name),
    // A default in a pattern, `({ a = 1 } = b)`, refers to the same identifier twice.
    referencesTo: (name) => [
      ...new Set(topLevel?.set.get(name)?.references.map(({ identifier }) => identifier as Node)),
    ],
    declaredBy: (declaration) =>
      scopes
        .getDeclaredVariables(declaration as never)
        .filter(({ scope }) => scope === topLevel)
        .map(({ name }) => name),
  };
}

/** For CommonJS packages, which are large and have no imports to rename. */
export const UNANALYZED: Bindings = {
  isFree: () => true,
  usesFree: () => true,
  referencesTo: () => [],
  declaredBy: () => [],
};
