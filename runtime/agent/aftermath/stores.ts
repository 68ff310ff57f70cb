import { hasMadeStore, isUseStore } from '../../libraries/pinia.ts';
import type { Observation } from '../../model/records/observation.ts';
import type { UpdateRecord } from '../../model/records/update-record.ts';
import { differInContent } from './compare-values.ts';
import type { Replacement } from './export-changes.ts';

/** Redux, Zustand, Svelte's stores, RxJS's subjects and most others share this one method. */
export function isStore(value: unknown): boolean {
  return typeof Object(value).subscribe === 'function';
}

/** What has become of the state that a re-run module exports. */
export function observeStores(
  { id: module, before, after, takesNext }: Replacement,
  update: UpdateRecord,
): Observation[] {
  const byCycle =
    !update.changed.includes(module) && !update.path.some(([, importer]) => importer === module);
  return [...before].flatMap(([name, old]): Observation[] => {
    if (isUseStore(old)) {
      if (takesNext) return [{ kind: 'not-taken', what: 'pinia-state', module, name }];
      return hasMadeStore(old) ? [{ kind: 'not-taken', what: 'pinia-store', module, name }] : [];
    }
    const current = after.get(name);
    if (current === old) return [];
    // With the same code and the same imports, only the app can have changed what the old object holds.
    const wasChanged = byCycle && isData(current) && differInContent(old, current);
    const isRemade = wasChanged || (holdsState(current) && (byCycle || !takesNext));
    return isRemade ? [{ kind: 'store-created', module, name, byCycle }] : [];
  });
}

/** Unlike a derived store or a plain observable. */
function holdsState(value: unknown): boolean {
  return (
    isStore(value) &&
    ['getState', 'set', 'getValue'].some((name) => typeof Object(value)[name] === 'function')
  );
}

/** Unlike a component or a context, which libraries write their own notes into. */
function isData(value: unknown): boolean {
  return typeof value === 'object' && value !== null && !('$$typeof' in value) && !('__hmrId' in value);
}
