import { isUseStore } from '../../libraries/pinia.ts';
import { isComponent, isContext } from '../../libraries/react-refresh.ts';
import { UI_LIBRARIES } from '../../libraries/ui-libraries.ts';
import { isVueComponent } from '../../libraries/vue.ts';
import { LIMITS } from '../../model/limits.ts';
import { isScript } from '../../model/records/module-record.ts';
import type { Observation, StaleExport } from '../../model/records/observation.ts';
import type { UpdateRecord } from '../../model/records/update-record.ts';
import type { RuntimeState } from '../../model/state.ts';
import type { Adapter } from '../adapter.ts';
import { type Exports, readExports } from '../read-exports.ts';
import { differInContent } from './compare-values.ts';
import { isStore, observeStores } from './stores.ts';

/** An instance that an update has replaced. */
export interface Replaced {
  id: string;
  /** Its exports, or a promise of them. */
  exports: unknown;
  /** Each importer, with the number of its runs at that time. */
  importers: Map<string, number>;
  /** Whether its own accept() is given the next instance. */
  takesNext: boolean;
}

export interface Replacement extends Replaced {
  before: Exports;
  after: Exports;
}

/** Finds who is left with the exports of a replaced instance. It lives as long as the page, as those importers may. */
export class ExportChanges {
  /** By module and importer: the exports that the importer got in this run of its own. */
  private readonly held = new Map<string, Map<string, { runs: number; exports: unknown }>>();

  constructor(
    private readonly state: RuntimeState,
    private readonly adapter: () => Adapter,
  ) {}

  /** Call it while the instance is still the live one. */
  capture(id: string): Replaced | undefined {
    const { modules, importers } = this.state;
    if (modules.get(id)?.origin !== 'app' || !isScript(id)) return undefined;
    return {
      id,
      exports: this.adapter().exportsOf?.(id),
      importers: new Map(
        importers.membersOf(id).map((importer) => [importer, modules.get(importer)?.runs ?? 0]),
      ),
      takesNext: this.adapter().takesNewExports?.(id, id) === true,
    };
  }

  async read(replaced: Replaced): Promise<Replacement> {
    const [before, after] = await Promise.all([
      settled(replaced.exports),
      settled(this.adapter().exportsOf?.(replaced.id)),
    ]);
    return { ...replaced, before, after };
  }

  async observe(replacement: Replacement, update: UpdateRecord): Promise<Observation[]> {
    const left = this.importersLeftBehind(replacement);
    const stale = await Promise.all(left.map((importer) => this.staleIn(importer, replacement, update)));
    return [...stale.flat().slice(0, LIMITS.observationsPerUpdate), ...observeStores(replacement, update)];
  }

  /** Those that take something from it, and did not run again. */
  async usersLeftBehind(replaced: Replaced): Promise<string[]> {
    const importers = this.importersLeftBehind(replaced);
    const names = await Promise.all(importers.map((importer) => this.importedNames(importer, replaced.id)));
    return importers.filter((_, index) => names[index]?.length !== 0);
  }

  private importersLeftBehind({ id, importers }: Replaced): string[] {
    return [...importers]
      .filter(
        ([importer, runs]) => importer !== id && runs > 0 && this.state.modules.get(importer)?.runs === runs,
      )
      .map(([importer]) => importer)
      .filter((importer) => !this.followsImport(importer, id));
  }

  private async importedNames(importer: string, id: string): Promise<string[]> {
    return (await this.adapter().importedNames?.(importer, id)) ?? ['*'];
  }

  private followsImport(importer: string, id: string): boolean {
    const accepts = this.state.modules.get(importer)?.acceptedImports.includes(id) === true;
    return accepts && this.adapter().takesNewExports?.(importer, id) !== false;
  }

  private async staleIn(
    importer: string,
    replacement: Replacement,
    update: UpdateRecord,
  ): Promise<Observation[]> {
    const { id, after, takesNext } = replacement;
    const importerRuns = replacement.importers.get(importer) ?? 0;
    const holders = this.held.get(id) ?? new Map();
    if (holders.get(importer)?.runs !== importerRuns)
      holders.set(importer, { runs: importerRuns, exports: replacement.exports });
    this.held.set(id, holders);

    // A callback that is given the new module looks after all of it, unless it is Vue's, which takes the component alone.
    if (takesNext && update.boundaries.includes(id) && !isVueComponent(after.get('default'))) return [];
    const changed = [...(await settled(holders.get(importer).exports))].filter(
      ([name, old]) =>
        after.has(name) && !Object.is(old, after.get(name)) && !isReplacedInPlace(after.get(name), takesNext),
    );
    if (changed.length === 0) return [];
    const names = await this.importedNames(importer, id);
    const byName = !names.includes('*');
    const exports = changed
      .filter(([name]) => (byName ? names.includes(name) : !name.startsWith('_')))
      .map(([name, old]) => describeStale(name, old, after.get(name)))
      .filter(({ role, differs }) => byName || role !== 'value' || differs === 'content');
    return exports.length > 0
      ? [{ kind: 'stale-exports', module: id, importer, importerRuns, byName, exports }]
      : [];
  }
}

/** A module that threw has no exports. */
async function settled(exports: unknown): Promise<Exports> {
  return readExports(exports instanceof Promise ? await exports.catch(() => undefined) : exports);
}

/** The last test is for the libraries that we do not know: each has its modules accept with a callback. */
function isReplacedInPlace(value: unknown, takesNext: boolean): boolean {
  return (
    isUseStore(value) ||
    UI_LIBRARIES.some((library) => library.replaces?.(value)) ||
    (takesNext && isComponent(value))
  );
}

function describeStale(name: string, old: unknown, current: unknown): StaleExport {
  const role = isContext(current) ? 'context' : isStore(current) ? 'store' : 'value';
  const isPlain = (value: unknown): boolean => typeof value === 'number' || typeof value === 'boolean';
  return {
    name,
    role,
    differs: role === 'value' && differInContent(old, current) ? 'content' : 'identity',
    ...(isPlain(old) && isPlain(current) && { was: String(old), is: String(current) }),
  };
}
