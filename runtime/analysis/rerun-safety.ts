import type { ModuleRecord, Registration } from '../model/records/module-record.ts';

// What a module was seen to do decides whether running it again is safe.

/** Why an `accept()` would do harm. */
export type Hazard = { module: string } & (
  | { kind: 'registration'; registration: Registration }
  | { kind: 'effects'; effects: string[] }
  | { kind: 'exports'; exports: string[] }
);

const CONSEQUENCES: Record<Registration['again'], string> = {
  throws: 'which can be done only once in a page, so running it again throws',
  skipped: 'but only if that is not defined yet, so running it again leaves the old class in use',
  'second-root': 'so running it again puts a second root there',
  'piles-up': 'and nothing takes those off, so running it again adds a second set',
  waits: 'which fires once in a page, so running it again does not call that listener',
};

export function explainRegistration(module: string, { action, again }: Registration): string {
  return `${module} ${action}, ${CONSEQUENCES[again]}.`;
}

/** What goes wrong for certain when this module runs again as it is. */
export function harmOfRerun(module: ModuleRecord): Registration | undefined {
  const { registrations = [], policySetBy, disposeHandlers } = module;
  const ownCleanup = disposeHandlers.some(({ registeredBy }) => registeredBy === null);
  // A module that accepts by itself may keep its root in `hot.data`, which only its next run shows.
  const mayKeepRoot = ownCleanup || (module.ownPolicy === 'accept' && policySetBy === null);
  return registrations.find(({ again }) => {
    if (again === 'second-root') return !mayKeepRoot;
    return again === 'piles-up' ? disposeHandlers.length === 0 : true;
  });
}

/** `isDisposed` says whether the runtime would call its dispose handlers. */
export function hazardOfRerun(module: ModuleRecord, isDisposed: boolean): Hazard | undefined {
  const { id, effects = [], disposeHandlers } = module;
  const registration = harmOfRerun(module);
  if (registration) return { kind: 'registration', module: id, registration };
  const cleansUp = isDisposed && disposeHandlers.some(({ registeredBy }) => registeredBy === null);
  return effects.length > 0 && !cleansUp ? { kind: 'effects', module: id, effects } : undefined;
}
