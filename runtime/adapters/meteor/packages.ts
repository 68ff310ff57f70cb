import { guard } from '../../agent/page/guard.ts';
import { afterCall } from '../../agent/page/intercept.ts';
import type { PackageExports } from './internals.ts';

type Name = keyof PackageExports;

/** Meteor's global `Package`, and the moment at which each package joins it. */
export class Packages {
  private readonly waiting = new Map<string, (() => void)[]>();

  constructor(private readonly registry: object) {
    afterCall(Object.getPrototypeOf(registry), '_define', (_, [name]) => {
      const due = this.waiting.get(name) ?? [];
      this.waiting.delete(name);
      due.forEach((use) => guard(use));
    });
  }

  /** Whether `when` can hear of a package that is yet to run. */
  get announcesEach(): boolean {
    return typeof Object.getPrototypeOf(this.registry)?._define === 'function';
  }

  get names(): string[] {
    return Object.keys(this.registry);
  }

  get arch(): string {
    return this.get('meteor')?.Meteor.isModern === false ? 'web.browser.legacy' : 'web.browser';
  }

  get<Known extends Name>(name: Known): PackageExports[Known] | undefined {
    return Reflect.get(this.registry, name);
  }

  /** Calls `use` once the package has run, before the next one does; never, if the app lacks it. */
  when<Known extends Name>(name: Known, use: (exports: PackageExports[Known]) => void): void {
    const useNow = (): void => use(this.get(name) as PackageExports[Known]);
    if (this.get(name)) guard(useNow);
    else this.waiting.set(name, [...(this.waiting.get(name) ?? []), useNow]);
  }
}
