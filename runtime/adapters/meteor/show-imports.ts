import { isObject } from '../../agent/effects/object-walk.ts';
import { followsImportsOf, noteImport } from '../../agent/effects/subscriptions/imports.ts';
import { standInFor } from '../../agent/effects/subscriptions/stand-ins.ts';
import { afterCall, intercept } from '../../agent/page/intercept.ts';
import { mayHaveRole } from '../../libraries/subscription-names.ts';
import type { Module } from './internals.ts';

/** Shows the leak finder what each module imports. */
export function showImports(prototype: Module): void {
  afterCall(prototype, 'require', (importer: Module, _, exports) => noteImport(importer.id, exports));

  // A compiled `import` is a call of `link`, with a setter for each name.
  intercept(prototype, 'link', ({ self, args: [id, setters, ...rest], proceed }) => {
    const names =
      followsImportsOf(self.id) && isObject(setters) ? Object.keys(setters).filter(mayHaveRole) : [];
    if (names.length === 0) return proceed();

    const given = new Map<string, unknown>();
    const give = (name: string, value: unknown): void => {
      given.set(name, value);
      for (const set of [setters[name]].flat()) set(standInFor(value));
    };
    const replaced = names.map((name) => [name, (value: unknown) => give(name, value)]);
    const result = proceed([id, { ...setters, ...Object.fromEntries(replaced) }, ...rest]);
    // A module's first importer is given its exports as it ends, before they have their stand-ins.
    for (const [name, value] of given) give(name, value);
    return result;
  });
}
