import { guard } from './guard.ts';

// How a runtime is found that does not announce itself. A trap replaces nothing: it is a property that nothing lists,
// that reads as undefined, and that leaves each assignment to make the property that it would have made.

interface Trap<Value> {
  onAssigned?(value: Value, receiver: object): void;
  onRead?(receiver: object): void;
}

/** Hears of assignments of `name` to `holder`, or to an object that inherits from it. Returns the call that ends this. */
export function trapAssignment<Value>(
  holder: object,
  name: string,
  onAssigned: Trap<Value>['onAssigned'],
): () => void {
  return setTrap(holder, name, { onAssigned });
}

/** As `trapAssignment`, for each time that `name` is looked for and not found. */
export function trapRead(holder: object, name: string, onRead: Trap<never>['onRead']): () => void {
  return setTrap(holder, name, { onRead });
}

function setTrap<Value>(holder: object, name: string, { onAssigned, onRead }: Trap<Value>): () => void {
  if (name in holder) return () => {};
  function get(this: object): undefined {
    if (onRead) guard(() => onRead(this));
  }
  function set(this: object, value: Value): void {
    Reflect.defineProperty(this, name, { value, configurable: true, enumerable: true, writable: true });
    if (onAssigned) guard(() => onAssigned(value, this));
  }
  Object.defineProperty(holder, name, { configurable: true, get, set });
  return () => {
    if (Object.getOwnPropertyDescriptor(holder, name)?.set === set) Reflect.deleteProperty(holder, name);
  };
}
