import {
  followsImportsOf,
  noteExports,
  noteImport,
  withStandIns,
} from '../../agent/effects/subscriptions/imports.ts';
import { afterCall } from '../../agent/page/intercept.ts';
import type { HotRegistry } from '../../modules/hot/registry.ts';
import type { ModuleContext } from '../../modules/loader/context.ts';
import type { Instance, Namespace } from '../../modules/loader/instance.ts';
import type { Loader } from '../../modules/loader/loader.ts';
import { SLICE_QUERY } from '../../modules/loader/resolve.ts';

const shown = new WeakSet<Instance>();

type Link = (this: ModuleContext, specifier: string, names?: string[]) => Namespace;

/** Shows the leak finder what modules require, and gives them stand-ins for the functions that they import. */
export function watchImporting(loader: Loader, registry: HotRegistry): void {
  afterCall(loader, 'require', (_, [, parentId], exports) => noteImport(parentId, exports));
  // Only an instance leads to the class of the contexts. These run for every import, so they are no proxies.
  const { created } = registry;
  registry.created = (...args) => {
    registry.created = created;
    const context = registry.created(...args);
    const contexts: { link: Link } = Object.getPrototypeOf(context);
    const { link } = contexts;
    contexts.link = function (specifier, names = []) {
      const namespace = link.call(this, specifier, names);
      return followsImportsOf(this.module.id) ? withStandIns(namespace, names) : namespace;
    };
    return context;
  };
}

/** Shows the leak finder the static imports of a module that is about to run. */
export function showImports({ module, dependencies }: Instance): void {
  if (!followsImportsOf(module.id)) return;
  for (const imported of dependencies.values()) {
    if (imported.module.id.includes(SLICE_QUERY)) showBehindSlice(imported);
    noteImport(module.id, imported.module.exports);
  }
}

/** A slice of a barrel lacks the classes of what its functions return, as RxJS's `fromEvent` comes without `Observable`. */
function showBehindSlice(slice: Instance): void {
  const behind = new Set([slice]);
  for (const instance of behind) {
    if (shown.has(instance)) continue;
    shown.add(instance);
    noteExports(instance.namespace);
    for (const imported of instance.dependencies.values()) behind.add(imported);
  }
}
