import type { Holding, ModuleRun } from './module-run.ts';
import { walkFrom } from './object-walk.ts';
import type { Origin } from './origin.ts';
import { exportsOf } from './subscriptions/imports.ts';
import { isUsedBy } from './usage.ts';

// What it takes for something that is alive to be called a leak. Where ownership is not known, it is none.

export interface Traced extends Holding {
  run: ModuleRun;
  origin: Origin;
}

const IMPORTS_BOUNDS = { depth: 7, objects: 10_000 };

/** Leaves out what may go with its instance. `live` is the module's live instance. */
export function lastingOf(all: Traced[], live: ModuleRun | undefined): Traced[] {
  let imported: Map<unknown, number> | undefined;
  return all.filter(({ effect, origin: { ownCall }, run }) => {
    const isStillHeld = (object: object | undefined): boolean => {
      if (!object || !live) return false;
      if (live !== run && isUsedBy(object, live)) return true;
      imported ??= walkFrom(
        live.imports.flatMap(exportsOf).map(([, value]) => value),
        IMPORTS_BOUNDS,
      );
      return imported.has(object);
    };
    return effect.lasts?.({ ownCall, isStillHeld }) ?? true;
  });
}

/**
 * A helper or a package may set something up once for everybody, on behalf of whichever module calls it first.
 * What it starts is the caller's only when it is seen to pile up: two instances have each got one.
 */
export class PileUps {
  private readonly seen = new Set<string>();

  note(alive: Traced[]): void {
    const instances = new Map<string, number>();
    for (const traced of alive) {
      const key = keyOf(traced);
      if ((instances.get(key) ?? traced.instance) !== traced.instance) this.seen.add(key);
      instances.set(key, traced.instance);
    }
  }

  /** Whether the module is the one that should have ended this. */
  blames(traced: Traced): boolean {
    return (traced.origin.ownCall && !traced.afterLoadEvent) || this.seen.has(keyOf(traced));
  }
}

function keyOf({ run, origin, effect }: Traced): string {
  return [run.module, origin.caller, effect.kind, effect.signature?.() ?? effect.label].join('\n');
}

/** Puts a subscription in place of what a library started to serve it, such as the listener behind `fromEvent()`. */
export function wholesOf(some: Traced[], alive: Traced[]): Traced[] {
  const byEffect = new Map(alive.map((traced) => [traced.effect, traced]));
  const wholeOf = (traced: Traced): Traced => {
    const whole = traced.origin.ownCall || !traced.partOf ? undefined : byEffect.get(traced.partOf);
    return whole ? wholeOf(whole) : traced;
  };
  return [...new Set(some.map(wholeOf))];
}
