import {
  followsImportsOf,
  noteExports,
  noteImport,
  withStandIns,
} from '../../agent/effects/subscriptions/imports.ts';
import { afterCall, intercept } from '../../agent/page/intercept.ts';
import type { HotRegistry } from '../../modules/hot/registry.ts';
import type { Instance } from '../../modules/loader/instance.ts';
import type { Loader } from '../../modules/loader/loader.ts';
import { SLICE_QUERY } from '../../modules/loader/resolve.ts';

const shown = new WeakSet<Instance>();

/** Shows the leak finder what each module imports. */
export function showImports(loader: Loader, registry: HotRegistry): void {
  afterCall(registry, 'running', (_, [instance, resumed]) => {
    const { module, dependencies } = instance as Instance;
    if (resumed || !followsImportsOf(module.id)) return;
    for (const imported of dependencies.values()) {
      if (imported.module.id.includes(SLICE_QUERY)) showBehindSlice(imported);
      noteImport(module.id, imported.module.exports);
    }
  });
  afterCall(loader, 'require', (_, [, parentId], exports) => noteImport(parentId, exports));

  let watchesLinks = false;
  afterCall(registry, 'created', (_, __, context) => {
    if (watchesLinks) return;
    watchesLinks = true;
    intercept(Object.getPrototypeOf(context), 'link', ({ self, args: [, names = []], proceed }) =>
      followsImportsOf(self.module.id) ? withStandIns(proceed(), names) : proceed(),
    );
  });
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
