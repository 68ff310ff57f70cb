import { UI_LIBRARIES } from '../../libraries/ui-libraries.ts';
import type { MountedComponent, MountedRoot, UiLibrary } from '../../libraries/ui-library.ts';
import { LIMITS } from '../../model/limits.ts';
import type { Observation } from '../../model/records/observation.ts';
import { describeTarget } from '../effects/effect.ts';

/** The re-run module that a component is from. */
export type ModuleOf = (component: MountedComponent) => string | undefined;

/** The page's components before an update, to compare with those after it. */
export class ComponentChanges {
  private readonly before = UI_LIBRARIES.map((library) => ({
    library,
    roots: library.roots?.() ?? [],
    components: library.components(),
  })).filter(({ roots, components }) => roots.length + components.length > 0);

  get hasComponents(): boolean {
    return this.before.length > 0;
  }

  release(): void {
    this.before.length = 0;
  }

  observe(moduleOf: ModuleOf): Observation[] {
    return this.before.flatMap(({ library, roots, components }) => {
      const second = secondRoots(library, roots);
      return second.length > 0 ? second : compare(library, components, library.components(), moduleOf);
    });
  }
}

export function flatten(components: MountedComponent[], all: MountedComponent[] = []): MountedComponent[] {
  for (const component of components) {
    all.push(component);
    flatten(component.children, all);
  }
  return all;
}

function secondRoots(library: UiLibrary, before: MountedRoot[]): Observation[] {
  const now = library.roots?.() ?? [];
  return before
    .filter(
      (old) =>
        now.some((each) => each.container === old.container && each.root !== old.root) && old.isMounted(),
    )
    .map(({ container, module = null }) => ({
      kind: 'second-root',
      library: library.name,
      container: describeTarget(container),
      module,
    }));
}

function compare(
  library: UiLibrary,
  before: MountedComponent[],
  after: MountedComponent[],
  moduleOf: ModuleOf,
): Observation[] {
  const old = new Set(flatten(before).map(({ instance }) => instance));
  const current = new Map(flatten(after).map((component) => [component.instance, component]));
  // By name, since a list mounts one component many times.
  const observed = new Map<string, Observation>();

  const visit = (siblings: MountedComponent[], successors: MountedComponent[], isTold: boolean): void => {
    const fresh = Map.groupBy(
      successors.filter(({ instance }) => !old.has(instance)),
      ({ name }) => name,
    );
    for (const component of siblings) {
      const kept = current.get(component.instance);
      const next = kept ?? fresh.get(component.name)?.shift();
      if (!next) continue;
      if (library.lostProvider?.(component, next))
        observed.set(`provider ${next.name}`, { kind: 'provider-lost', component: next.name });
      const remount = !kept && !isTold && describeRemount(library, component, next, moduleOf);
      if (remount) observed.set(`remount ${next.name}`, remount);
      visit(component.children, next.children, isTold || Boolean(remount));
    }
  };
  visit(before, after, false);
  return [...observed.values()].slice(0, LIMITS.observationsPerUpdate);
}

function describeRemount(
  library: UiLibrary,
  before: MountedComponent,
  after: MountedComponent,
  moduleOf: ModuleOf,
): Observation | undefined {
  const inside = new Set(
    flatten(before.children)
      .filter(({ hasState }) => hasState)
      .map(({ name }) => name),
  );
  const module = moduleOf(after) ?? null;
  const { reason, detail = null } = library.whyRemounted(before, after);
  // Where the library names the file, a component from one that did not re-run was replaced by the app itself.
  const isByApp = after.file !== undefined && module === null && reason !== 'app-mounted-again';
  if (isByApp || (!before.hasState && inside.size === 0)) return undefined;
  const names = [...inside].slice(0, LIMITS.observationsPerUpdate);
  return {
    kind: 'remounted',
    library: library.name,
    component: after.name,
    module,
    reason,
    detail,
    inside: names,
  };
}
