import { Resolver } from '../../bundler/files/resolver.ts';
import { findMissingExports } from '../../bundler/graph/missing-exports.ts';
import { ModuleGraph } from '../../bundler/graph/module-graph.ts';
import { DevelopmentContext } from '../../runtime/modules/hot/development-context.ts';
import { Loader } from '../../runtime/modules/loader/loader.ts';
import { TempApp } from './temp-app.js';

export const MODES = ['development', 'production'];

/** Compiles the first of `files`, and all that it leads to. `run` runs that under our loader, here in Node. */
export async function compile(t, files, mode = 'development') {
  const app = new TempApp(t, files);
  const resolver = new Resolver(app.root, mode);
  const graph = new ModuleGraph(resolver, mode);
  const entry = resolver.targetOf(app.path(Object.keys(files)[0]));
  await graph.add([entry]);
  const { versions } = graph;
  return {
    problems: [...graph.problems, ...(mode === 'production' ? await findMissingExports(versions) : [])],
    warnings: graph.warnings,
    versions,
    entry: graph.versionOf(entry.id),
    ids: versions.map(({ descriptor }) => descriptor.id).slice(1),
    run: () => loaderFor(versions).import(entry.id),
  };
}

function loaderFor(versions) {
  const bundle = {
    base: '/base/',
    descriptors: versions.map(({ descriptor }) => descriptor),
    factories: Object.fromEntries(
      versions.map(({ descriptor, compiled }) => [descriptor.hash, (0, eval)(`(${compiled.code})`)]),
    ),
  };
  return new Loader(bundle, undefined, {
    created: (instance, loader) => new DevelopmentContext(instance, loader),
  });
}
