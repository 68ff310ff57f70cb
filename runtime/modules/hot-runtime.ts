import { CodeSource } from './dynamic/code-source.ts';
import { Fetcher } from './dynamic/fetcher.ts';
import { ModuleCache } from './dynamic/module-cache.ts';
import { ObservedEvaluator } from './hot/observed-evaluator.ts';
import { HotRegistry } from './hot/registry.ts';
import { UpdateCompiler } from './hot/update-compiler.ts';
import { Updater } from './hot/updater.ts';
import { type Emit, INSPECTION_VERSION, type RuntimeHandle } from './inspection.ts';
import { type Factory, Loader } from './loader/loader.ts';
import type { Bundle } from './wire.ts';

export type HotRuntime = RuntimeHandle & Required<Pick<RuntimeHandle, 'hot'>>;

/** Puts the development runtime together, without starting it or connecting it to a server. */
export function createHotRuntime(bundle: Bundle<Factory>, reloadPage: () => void): HotRuntime {
  const emit: Emit = (event) => runtime.listener?.(event);
  const cache = new ModuleCache(bundle.base);
  const source = new CodeSource(bundle.base, { batches: true });
  const fetcher = new Fetcher(source, cache, emit);
  const registry = new HotRegistry(emit);
  const loader = new Loader(bundle, fetcher.fetchFactories, registry, new ObservedEvaluator(registry));
  const updater = new Updater({
    loader,
    registry,
    compiler: new UpdateCompiler(bundle, source),
    emit,
    reloadPage,
  });
  const runtime: HotRuntime = {
    version: INSPECTION_VERSION,
    loader,
    cache,
    fetcher,
    hot: { registry, updater },
  };
  return runtime;
}
