import refresh from 'react-refresh/runtime';
import type { HotModule } from '../modules/hot/hot-api.ts';
import { REFRESH_GLOBAL, type RefreshHelpers } from './refresh-protocol.ts';

// React Fast Refresh, on `module.hot` alone. The dev server makes this the first entry of an app that uses React.

declare const module: HotModule;

/** The instances that were compiled for Fast Refresh, and those that `afterRun` has dealt with. */
const compiled = new WeakSet<HotModule>();
const finished = new WeakSet<HotModule>();
/** For each module that we accept for: the components that its importers hold, by export name. */
const acceptedExports = new Map<string, Map<string, unknown>>();
let refreshIsScheduled = false;

function helpersFor(instance: HotModule): RefreshHelpers {
  compiled.add(instance);
  return [
    (type, name) => refresh.register(type, `${instance.id} ${name}`),
    refresh.createSignatureFunctionForTransform,
  ];
}

function afterRun(instance: HotModule): void {
  const { id, hot, loaded } = instance;
  const before = acceptedExports.get(id);
  if (!loaded || finished.has(instance) || !(compiled.has(instance) || before)) return;
  finished.add(instance);

  const now = componentFamilies(instance);
  if (now) acceptedExports.set(id, now);
  else acceptedExports.delete(id);

  // React swaps a component only for one of the same family. Any other change must reach the importers.
  if (before && !(now && areSame(before, now))) hot?.invalidate();
  else if (now) hot?.accept();
  scheduleRefresh();
}

/** A new export counts too: an importer with `export *` must run again to pass it on. */
function areSame(before: Map<string, unknown>, now: Map<string, unknown>): boolean {
  return before.size === now.size && [...before].every(([name, family]) => now.get(name) === family);
}

/** Undefined unless the module exports components and nothing else. */
function componentFamilies({ id, exports }: HotModule): Map<string, unknown> | undefined {
  const named = refresh.isLikelyComponentType(exports)
    ? [['default', exports] as const]
    : Object.entries(exports ?? {});
  if (named.length === 0 || !named.every(([, value]) => refresh.isLikelyComponentType(value)))
    return undefined;
  // The compiler registers functions; this catches classes, and whatever else a module exports as a component.
  for (const [name, component] of named) refresh.register(component, `${id} export ${name}`);
  return new Map(named.map(([name, component]) => [name, refresh.getFamilyByType(component)]));
}

/** Once, when all the modules of an update have run. */
function scheduleRefresh(): void {
  if (refreshIsScheduled) return;
  refreshIsScheduled = true;
  queueMicrotask(() => {
    refreshIsScheduled = false;
    refresh.performReactRefresh();
  });
}

refresh.injectIntoGlobalHook(window);
Reflect.set(globalThis, REFRESH_GLOBAL, helpersFor);
module.hot?.onRequire({ name: 'React Fast Refresh', after: afterRun });
