import { readFileSync } from 'node:fs';
import { isAbsolute, relative } from 'node:path';
import type { DevEnvironment, EnvironmentModuleNode as ViteModule } from 'vite';
import { contentHash } from '../../../common/node/hash.ts';
import { idOfPath } from '../../../runtime/adapters/bundlers/path-id.ts';
import { needsImportQuery, ownParametersIn, virtualId } from '../../../runtime/adapters/vite/addresses.ts';
import { STYLESHEET } from '../../../runtime/adapters/vite/compiled-code.ts';
import type { ServerModule } from '../../../runtime/adapters/vite/protocol.ts';

/** What only a module's compiled code tells. */
export type CodeFacts = Pick<
  ServerModule,
  'size' | 'exports' | 'dynamicImports' | 'acceptSetBy' | 'compiledAt'
>;

const UNKNOWN_CODE: CodeFacts = { size: null, exports: null, dynamicImports: [], acceptSetBy: null };

export function describeModule(
  environment: DevEnvironment,
  module: ViteModule,
  code: CodeFacts = UNKNOWN_CODE,
): Omit<ServerModule, 'hash'> {
  const id = idOf(environment, module);
  const idsOf = (modules: Iterable<ViteModule>): string[] =>
    [...modules].filter((other) => !onlyWatches(module, other)).map((other) => idOf(environment, other));
  // Inside a bundled dependency there is nothing to save, and its chunks have no readable names.
  const imports = environment.depsOptimizer?.isOptimizedDepFile(module.file ?? '')
    ? []
    : idsOf(module.importedModules);
  return {
    ...code,
    id,
    url: module.url,
    kind: kindOf(environment, module),
    compiled: module.isSelfAccepting !== undefined,
    imports: imports.filter((imported) => imported !== id),
    watchedBy: [...new Set(modulesOfFile(environment, module).flatMap(watchersOf))].map((each) =>
      idOf(environment, each),
    ),
    acceptsItself: module.isSelfAccepting === true,
    acceptedImports: [
      ...idsOf(module.acceptedHmrDeps),
      ...(module.acceptedHmrExports && !module.isSelfAccepting ? [id] : []),
    ],
  };
}

export function idOf(environment: DevEnvironment, module: ViteModule): string {
  const { url, file } = module;
  if (file === null || kindOf(environment, module) === 'virtual') return virtualId(url);
  const parameters = ownParametersIn(url.split('?')[1] ?? '');
  const query = parameters && `?${parameters}`;
  return idOfPath(relative(environment.config.root, bundledSourceOf(environment, module) ?? file)) + query;
}

export function kindOf(
  { depsOptimizer }: DevEnvironment,
  { url, file, type }: ViteModule,
): ServerModule['kind'] {
  if (file === null || !isAbsolute(file) || /^\/@(?!fs\/)/.test(url)) return 'virtual';
  if (type === 'css') return 'linked-style';
  return file.includes('/node_modules/') || depsOptimizer?.isOptimizedDepFile(file) ? 'npm' : 'app';
}

/** A file that a module is built from, such as a Sass partial. No page ever runs it. */
export function isWatchedFile({ id }: ViteModule): boolean {
  return id === null;
}

/** Vite has a node of its own for a file that is watched, beside that of its module. */
export function modulesOfFile({ moduleGraph }: DevEnvironment, module: ViteModule): ViteModule[] {
  return [...(moduleGraph.getModulesByFile(module.file ?? '') ?? [module])];
}

/** The modules that are built from this one's file, without importing it. */
export function watchersOf(module: ViteModule): ViteModule[] {
  return [...module.importers].filter((importer) => onlyWatches(importer, module));
}

/** Vite 6 lists what a stylesheet is built from, such as all of Tailwind's `content`, among its imports. */
function onlyWatches(importer: ViteModule, imported: ViteModule): boolean {
  return (
    isWatchedFile(imported) ||
    isFormOf(importer, imported) ||
    (STYLESHEET.test(importer.url) && !STYLESHEET.test(imported.url))
  );
}

/** Vite lists a file among the imports of a module that holds its text or its address, such as `note.txt?raw`. */
function isFormOf(form: ViteModule, plain: ViteModule): boolean {
  const isOfFile = form.file === plain.file && form.url.includes('?') && !plain.url.includes('?');
  return isOfFile && (/[?&](raw|url)\b/.test(form.url) || needsImportQuery(plain.url));
}

/** Whether any page could run it. */
export function isRunnable(module: ViteModule): boolean {
  const importers = [...module.importers];
  return (
    !isWatchedFile(module) && !(importers.length > 0 && importers.every((each) => isFormOf(each, module)))
  );
}

/** Of the source, which is all that there is of a module that no page has asked for. */
export function hashOf(environment: DevEnvironment, module: ViteModule): string {
  try {
    return contentHash(readFileSync(sourceFileOf(environment, module)));
  } catch {
    return contentHash(module.transformResult?.code ?? module.url);
  }
}

export function sourceFileOf(environment: DevEnvironment, module: ViteModule): string {
  return bundledSourceOf(environment, module) ?? module.file ?? '';
}

/** The file in node_modules from which Vite bundled this dependency. */
function bundledSourceOf({ depsOptimizer }: DevEnvironment, { file }: ViteModule): string | undefined {
  if (file === null || !depsOptimizer?.isOptimizedDepFile(file)) return undefined;
  return depsOptimizer.metadata.depInfoList.find((dependency) => dependency.file === file)?.src;
}
