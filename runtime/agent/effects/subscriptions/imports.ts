import { mayHaveRole } from '../../../libraries/subscription-names.ts';
import { guard } from '../../page/guard.ts';
import { isObject } from '../object-walk.ts';
import { currentScope } from '../ownership.ts';
import { noteImportOf } from '../usage.ts';
import {
  isExports,
  type Named,
  type Recognizer,
  useRecognizers,
  watchExportedFunctions,
  watchSources,
} from './sources.ts';
import { standInFor } from './stand-ins.ts';

// An adapter shows what each of the app's modules imports. That is where its stores and emitters come from.

/** For the exports that have been looked at: the names that had no value yet, as in a cycle. */
const awaitedNames = new WeakMap<object, string[]>();
const NONE: string[] = [];
const views = new WeakMap<object, object>();
let watching = false;

export function watchImports(recognizers: Recognizer[]): void {
  watching = true;
  useRecognizers(recognizers);
}

/** What packages import from each other is their own affair, and there is far more of it. */
export function followsImportsOf(id: string): boolean {
  return watching && !id.includes('/node_modules/');
}

/** The module `id` has imported these exports, and has not yet used them. */
export function noteImport(id: string, exports: unknown): void {
  if (!followsImportsOf(id) || !isObject(exports)) return;
  noteExports(exports);
  const owner = currentScope()?.owner;
  if (owner?.module !== id) return;
  owner.imports.push(exports);
  noteImportOf(exports);
}

/** The app can come by these exports, or by what they make. */
export function noteExports(exports: object): void {
  if (awaitedNames.get(exports) !== NONE) guard(() => lookAt(exports));
}

/**
 * What an importer should be given for these exports. They cannot be changed, so where a function such as `watch`
 * is among them, it is a view with that function's stand-in. `names` are those that will be read, if known.
 */
export function withStandIns<Exports>(exports: Exports, names?: string[]): Exports {
  if (names?.some(mayHaveRole) === false || !isObject(exports) || !isExports(exports)) return exports;
  if (names) return viewOf(exports) as Exports;
  if (!views.has(exports))
    views.set(exports, Object.keys(exports).some(mayHaveRole) ? viewOf(exports) : exports);
  return views.get(exports) as Exports;
}

/** Both of the above, for a runtime whose modules get their imports from a call. */
export function importedBy<Exports>(id: string, exports: Exports): Exports {
  if (!followsImportsOf(id)) return exports;
  noteImport(id, exports);
  return guard(() => withStandIns(exports)) ?? exports;
}

/** The values by their names. Only the getters of an ES module are called, which run none of its code. */
export function exportsOf(exports: object): Named[] {
  return isExports(exports) ? readAll(exports, namesOf(exports)) : [['default', exports]];
}

function lookAt(exports: object): void {
  const isModule = isExports(exports);
  const named: Named[] = isModule
    ? readAll(exports, awaitedNames.get(exports) ?? namesOf(exports))
    : [['default', exports]];
  const awaited = named.filter((each) => each[1] === undefined || each[1] === null);
  awaitedNames.set(exports, awaited.length === 0 ? NONE : awaited.map(([name]) => name));
  if (isModule) watchExportedFunctions(exports, named);
  watchSources(named, exports);
}

/** `Object.keys` would throw for a native module whose bindings are not all initialized. */
function namesOf(exports: object): string[] {
  return Object.getOwnPropertyNames(exports);
}

function readAll(exports: object, names: string[]): Named[] {
  return names.map((name) => {
    try {
      return [name, Reflect.get(exports, name)];
    } catch {
      return [name, undefined];
    }
  });
}

/** Over an empty object, since a proxy may not differ from a constant property of its target. */
function viewOf(exports: object): object {
  return new Proxy(Object.create(Object.getPrototypeOf(exports)), {
    get: (_, name) => standInFor(Reflect.get(exports, name)),
    set: (_, name, value) => Reflect.set(exports, name, value),
    defineProperty: (_, name, property) => Reflect.defineProperty(exports, name, property),
    deleteProperty: (_, name) => Reflect.deleteProperty(exports, name),
    has: (_, name) => name in exports,
    ownKeys: () => Reflect.ownKeys(exports),
    getOwnPropertyDescriptor(_, name) {
      const property = Object.getOwnPropertyDescriptor(exports, name);
      return property && { ...property, configurable: true };
    },
  });
}
