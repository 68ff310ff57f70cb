import { afterCall } from '../../../agent/page/intercept.ts';
import type { Module } from '../internals.ts';
import { resolveFrom } from '../module-ids.ts';

/** Knows what each module takes from each import: a compiled `import` is a call of `link`, with a setter for each name. */
export class Links {
  private readonly links = new WeakMap<Module, Map<string, string[]>>();

  constructor(prototype: Module) {
    afterCall(prototype, 'link', (module: Module, [specifier, setters]) => {
      if (module.id.startsWith('/node_modules/')) return;
      const links = this.links.get(module) ?? new Map<string, string[]>();
      this.links.set(
        module,
        links.set(specifier, [...new Set([...(links.get(specifier) ?? []), ...Object.keys(setters ?? {})])]),
      );
    });
  }

  /** Undefined if it has the module from `require` or `import()`. */
  namesTaken(importer: Module, imported: Module): string[] | undefined {
    const links = [...(this.links.get(importer) ?? [])].filter(
      ([specifier]) => resolveFrom(importer, specifier) === imported,
    );
    return links.length === 0 ? undefined : links.flatMap(([, names]) => names);
  }
}
