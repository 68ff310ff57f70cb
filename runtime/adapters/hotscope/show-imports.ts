import { followsImportsOf, noteImport, withStandIns } from '../../agent/effects/subscriptions/imports.ts';
import { afterCall, intercept } from '../../agent/page/intercept.ts';
import type { HotRegistry } from '../../modules/hot/registry.ts';
import type { Instance } from '../../modules/loader/instance.ts';
import type { Loader } from '../../modules/loader/loader.ts';

/** Shows the leak finder what each module imports. */
export function showImports(loader: Loader, registry: HotRegistry): void {
  afterCall(registry, 'running', (_, [instance, resumed]) => {
    const { module, dependencies } = instance as Instance;
    if (!resumed)
      for (const imported of dependencies.values()) noteImport(module.id, imported.module.exports);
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
