import { existsSync, readFileSync } from 'node:fs';
import { basename, dirname, join, parse } from 'node:path';
import { unescape } from 'node:querystring';
import { formatChain } from '../../common/format.ts';
import { builtFile } from '../../common/node/package-root.ts';
import { mapComment, PATHS, START_GLOBAL } from '../../runtime/modules/wire.ts';
import { CompileError, NestedProblems } from '../compile-error.ts';
import { type Asset, type Compiled, urlExpression, valueModule } from '../compiled.ts';
import type { FileAccess } from '../files/file-access.ts';
import { assetPath } from '../files/source-reader.ts';
import { bundleScript, type Script } from './bundle.ts';
import { findMissingExports } from './missing-exports.ts';
import type { ModuleGraph, ModuleVersion } from './module-graph.ts';

export interface WorkerOptions extends FileAccess {
  /** The entry of the worker that this code is for, after those of the workers that start it. Empty in the page. */
  workers: string[];
  /** A graph whose files count as inputs of the module being compiled. */
  graphFor(workers: string[]): ModuleGraph;
}

/**
 * Makes a worker, with all that it imports, into one script that runs as a classic worker and as a module.
 * The module's value is that script's address, so a save of any of its files updates whoever started the worker.
 */
export async function compileWorker(file: string, options: WorkerOptions): Promise<Compiled> {
  const { resolver, workers } = options;
  if (file === workers.at(-1)) return valueModule('location.pathname');
  if (workers.includes(file)) {
    const chain = formatChain([...workers, file].map((each) => resolver.idOf(each)));
    throw new CompileError(`These workers start each other, so none can be built first: ${chain}.`);
  }

  const entry = resolver.targetOf(file);
  const graph = options.graphFor([...workers, file]);
  await graph.add([entry]);
  const { versions, warnings } = graph;
  const problems = [...graph.problems, ...(await findMissingExports(versions))];
  if (problems.length > 0) throw new NestedProblems(problems);

  const imported = await publishImportedScripts(file, versions, options);
  // Left as it is, a classic worker keeps its globals, and a script that is also imported keeps its exports.
  const standalone = versions.length === 1 ? versions[0]?.compiled.inWorker?.standalone : undefined;
  const bundle = standalone === undefined ? withLoader(entry.id, versions) : undefined;
  const code = (standalone ?? bundle?.code) + redirectImportScripts(imported);

  const name = `${parse(file).name}.js`;
  const path = assetPath(name, code);
  const script = {
    path,
    generate: async () => (bundle ? code + mapComment(encodeURIComponent(name)) : code),
  };
  const assets: Asset[] = [
    script,
    ...imported.values(),
    ...versions.flatMap(({ compiled }) => compiled.assets),
  ];
  if (bundle)
    assets.push({ path: `${path}.map`, generate: async () => JSON.stringify(await bundle.sourceMap()) });
  return { ...valueModule(urlExpression(script), assets), warnings };
}

/** For `import Parser from './parser.js?worker'`. */
export function workerConstructor(file: string): Compiled {
  const specifier = `./${basename(file)}?worker&url`;
  const start = `new Worker(require(${JSON.stringify(specifier)}), { type: "module", ...options })`;
  return {
    ...valueModule(`function (options) { return ${start}; }`),
    requests: [{ specifier, kind: 'requires', ifMissing: 'error', offset: 0 }],
  };
}

function withLoader(entry: string, versions: ModuleVersion[]): Script {
  const loader = readFileSync(builtFile('worker-runtime.js'), 'utf8');
  const descriptors = versions.map(({ descriptor }) => descriptor);
  return bundleScript([`${loader}${START_GLOBAL}(`, ');'], { entries: [entry], descriptors }, versions);
}

/** By their addresses as written, which start from the worker's own file. */
async function publishImportedScripts(
  entry: string,
  versions: ModuleVersion[],
  { resolver, reader }: FileAccess,
): Promise<Map<string, Asset>> {
  const published = new Map<string, Asset>();
  for (const address of versions.flatMap(({ compiled }) => compiled.inWorker?.importedScripts ?? [])) {
    const path = unescape(address.replace(/[?#].*/s, ''));
    const file = join(path.startsWith('/') ? resolver.root : dirname(entry), path);
    if (existsSync(file)) published.set(address, await reader.asset(file));
  }
  return published;
}

/** A declaration is hoisted, so it can come last, where it moves no line and displaces no "use strict". */
function redirectImportScripts(published: Map<string, Asset>): string {
  if (published.size === 0) return '';
  const moved = [...published].map(([address, { path }]) => [address, path.replace(PATHS.assets, '..')]);
  return `
function importScripts(...addresses) {
  const moved = new Map(${JSON.stringify(moved)});
  WorkerGlobalScope.prototype.importScripts.apply(self, addresses.map((each) => moved.get(each) ?? each));
}`;
}
