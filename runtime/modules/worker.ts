import { DevelopmentContext } from './hot/development-context.ts';
import { type Factory, Loader } from './loader/loader.ts';
import { type Bundle, START_GLOBAL } from './wire.ts';

// The loader at the top of a worker's script, which holds all of the worker's modules. A worker has no `module.hot`.

function start(bundle: Omit<Bundle<Factory>, 'base'>): void {
  // The script is an asset, three folders below the base. A worklet has no address of its own.
  const base = globalThis.location ? new URL('../../..', location.href).pathname : '/';
  const loader: Loader = new Loader({ ...bundle, base }, async () => [], {
    created: (instance) => new DevelopmentContext(instance, loader),
  });
  for (const id of bundle.entries) {
    // Within microtasks, so that its listeners are there for the first message. A worklet has no `reportError`.
    const running = loader.import(id);
    if (typeof reportError === 'function') running.catch(reportError);
  }
}

Reflect.set(globalThis, START_GLOBAL, start);
