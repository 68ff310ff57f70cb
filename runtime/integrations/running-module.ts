import type { HotModule } from '../modules/hot/hot-api.ts';

/** Knows which module's top-level code is running, from `onRequire` hooks. They are the same in Meteor. */
export class RunningModule {
  /** Innermost last. */
  private importing: HotModule[] = [];
  private readonly whenLoaded = new Map<HotModule, () => void>();

  constructor(own: HotModule, name: string) {
    own.hot?.onRequire({
      name,
      before: (module) => this.enter(module),
      after: (module) => {
        this.importing = this.importing.filter((other) => other !== module || !module.loaded);
        this.finish(module);
      },
    });
    // The imports that led here began before there were hooks.
    const ancestors = new Set<HotModule>();
    for (let { parent } = own; parent && !ancestors.has(parent); { parent } = parent) ancestors.add(parent);
    for (const ancestor of [...ancestors].reverse()) this.enter(ancestor);
  }

  get current(): HotModule | undefined {
    return this.importing.findLast(({ loaded }) => !loaded);
  }

  /** Calls `action` once `module` has run to its end. */
  afterRun(module: HotModule, action: () => void): void {
    this.whenLoaded.set(module, action);
    // A module whose import began before the hooks gets no `after`.
    queueMicrotask(() => this.finish(module));
  }

  private enter(module: HotModule): void {
    // An import of a module that has run, or is running further up in a cycle, runs nothing.
    if (module.loaded || this.importing.includes(module)) return;
    // Top-level code runs in one go. What is left by the next microtask threw or awaits, and is not running.
    if (this.importing.length === 0) queueMicrotask(() => (this.importing = []));
    this.importing.push(module);
  }

  private finish(module: HotModule): void {
    if (!module.loaded) return;
    this.whenLoaded.get(module)?.();
    this.whenLoaded.delete(module);
  }
}
