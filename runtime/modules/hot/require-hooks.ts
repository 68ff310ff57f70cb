import type { HotModule, RequireHooks } from './hot-api.ts';

interface Registration {
  hooks: RequireHooks;
  /** The id of the module that added them. */
  owner: string;
}

const nothingToCall = (): void => {};

/** The hooks of `module.hot.onRequire`. One that throws is reported, and stops neither the import nor the others. */
export class RequireHookList {
  /** The name of the hooks that are running now. */
  acting: string | null = null;
  /** Replaced and never changed, so that each `after` pairs with a `before`. */
  private registrations: readonly Registration[] = [];

  add(hooks: RequireHooks, owner: string): void {
    this.registrations = [...this.registrations, { hooks, owner }];
  }

  removeOf(owner: string): void {
    this.registrations = this.registrations.filter((registration) => registration.owner !== owner);
  }

  /** Calls each `before`, and returns the function that calls each `after`. */
  surround(module: HotModule, parentId: string | undefined): () => void {
    const { registrations } = this;
    if (registrations.length === 0) return nothingToCall;
    const tokens = registrations.map((each) => this.act(each, () => each.hooks.before?.(module, parentId)));
    return () =>
      registrations.forEach((each, index) => this.act(each, () => each.hooks.after?.(module, tokens[index])));
  }

  /** A module's own code acts for itself, even when a hook imported it. */
  pause(): () => void {
    const { acting } = this;
    this.acting = null;
    return () => (this.acting = acting);
  }

  private act({ hooks, owner }: Registration, call: () => unknown): unknown {
    const outer = this.acting;
    this.acting = hooks.name ?? owner;
    try {
      return call();
    } catch (error) {
      return reportError(error);
    } finally {
      this.acting = outer;
    }
  }
}
