import type { Hindsight } from './effect.ts';
import { currentScope, type Owner } from './ownership.ts';

// Which module instances have had to do with an object. That is how one is known to outlive an instance.

interface Export {
  name: string;
  /** The exports of the module in which it was found, by itself or inside another object. */
  from: WeakRef<object>;
}

const users = new WeakMap<object, Set<Owner>>();
/** The exports in which something was found. Who imports any other does not matter. */
const exporters = new WeakSet<object>();
const exported = new WeakMap<object, Export>();

export function noteImportOf(exports: object): void {
  if (exporters.has(exports)) noteUse(exports);
}

/** The running module listens on this, or subscribes to it. */
export function noteUse(object: object): void {
  const owner = currentScope()?.owner;
  if (!owner) return;
  const owners = users.get(object) ?? new Set();
  // From the front, where the oldest are: thousands of live modules may import one package.
  for (const earlier of owners) if (!earlier.disposed || !owners.delete(earlier)) break;
  users.set(object, owners.add(owner));
}

export function isUsedBy(object: object, owner: Owner): boolean {
  return users.get(object)?.has(owner) === true;
}

/** A live module that uses it, if there is one. */
export function liveUserOf(object: object | undefined): Owner | undefined {
  for (const owner of (object && users.get(object)) ?? []) if (!owner.disposed) return owner;
  return undefined;
}

export function noteExport(object: object, name: string, from: object): void {
  exported.set(object, { name, from: new WeakRef(from) });
  exporters.add(from);
}

export function exportedNameOf(object: object): string | undefined {
  return exported.get(object)?.name;
}

/**
 * Call it when the running module attaches something to `object`. It returns the test of whether the object
 * outlives that instance: it was another module's export and is still imported, or the next instance has it too.
 */
export function noteAttachment(object: object): (hindsight: Hindsight) => boolean {
  noteUse(object);
  return outlivingTest(new WeakRef(object), exported.get(object)?.from);
}

function outlivingTest(object: WeakRef<object>, from?: WeakRef<object>): (hindsight: Hindsight) => boolean {
  return ({ isStillHeld }) => liveUserOf(from?.deref()) !== undefined || isStillHeld(object.deref());
}
