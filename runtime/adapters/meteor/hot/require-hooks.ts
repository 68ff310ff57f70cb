import type { AdapterHost } from '../../../agent/host.ts';
import { intercept } from '../../../agent/page/intercept.ts';
import { FAST_REFRESH } from '../../../model/fast-refresh.ts';
import type { Module } from '../internals.ts';
import { originOf } from '../module-ids.ts';

type Hook = (module: Module, given: unknown) => unknown;

interface Hooks {
  name?: unknown;
  before?: Hook;
  after?: Hook;
}

/** Knows whose `onRequire` hook is running: that is how React Fast Refresh and blaze-hot accept for a module. */
export class RequireHooks {
  private running?: { owner: string; module: Module };

  constructor(
    prototype: Module,
    private readonly host: AdapterHost,
  ) {
    intercept(prototype, '_onRequire', ({ self, args: [hooks], proceed }) =>
      Object(hooks) === hooks ? proceed([this.watch(hooks, self)]) : proceed(),
    );
  }

  /** Who is looking at `module` from a hook just now. */
  runningFor(module: Module): string | undefined {
    return this.running?.module === module ? this.running.owner : undefined;
  }

  private watch(hooks: Hooks, addedBy: Module): Hooks {
    const owner = typeof hooks.name === 'string' ? hooks.name : nameOf(addedBy);
    const watched =
      (phase: 'before' | 'after'): Hook =>
      (module, given) => {
        if (!hooks[phase]) return undefined;
        const outer = this.running;
        this.running = { owner, module };
        try {
          // What a hook starts, such as React's re-render, is not the module's.
          return this.host.effects.withoutModule(() => hooks[phase]?.(module, given));
        } finally {
          this.running = outer;
        }
      };
    return { before: watched('before'), after: watched('after') };
  }
}

function nameOf({ id }: Module): string {
  const { packageName } = originOf(id);
  return packageName === 'react-fast-refresh' ? FAST_REFRESH : (packageName ?? id);
}
