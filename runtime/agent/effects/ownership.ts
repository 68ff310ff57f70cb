import { guard } from '../page/guard.ts';
import { captureStack } from '../stacks/capture-stack.ts';
import type { Effect } from './effect.ts';

/** One instance of a module, as the owner of what it starts. */
export interface Owner {
  readonly module: string;
  readonly disposed: boolean;
  /** The exports of the modules that it has imported. */
  readonly imports: object[];
  adopt(effect: Effect, start: Start): void;
  abandon(effect: Effect): void;
}

/** How an effect came about. */
export interface Start extends Pick<Scope, 'partOf' | 'lifetime' | 'afterLoadEvent'> {
  /** Where it was made, and where the callback that made it was first scheduled. */
  stacks: string[];
}

/** The life of a view or a component. What its callbacks start is left behind only once that is over. */
export interface Lifetime {
  isOver(): boolean;
  /** The one kind of effect that counts, if not all do. */
  kind?: string;
}

/** On whose behalf code is running. */
export interface Scope {
  owner: Owner;
  /** The stack at which the module scheduled the first callback that led here. */
  scheduledAt?: string;
  /** The timers whose callbacks led here, by the line that set them. */
  timers?: ReadonlyMap<string, object>;
  /** The subscription that is being made. What a library starts to serve it goes with it. */
  partOf?: Effect;
  lifetime?: Lifetime;
  /** Whether a listener for the page's load led here, which the module's next run may never get to repeat. */
  afterLoadEvent?: boolean;
}

type Callback = (...args: never[]) => unknown;

let current: Scope | undefined;

let nesting = 0;
let findRunningModule: (() => void) | undefined;

/** For a runtime that does not say when a module runs: `find` enters or leaves a scope, just before one is needed. */
export function beforeEachEffect(find: () => void): void {
  findRunningModule = find;
}

export function currentScope(): Scope | undefined {
  if (findRunningModule && nesting === 0) {
    nesting++;
    guard(findRunningModule);
    nesting--;
  }
  return current;
}

/** Returns the call that leaves the scope again. */
export function enterScope(scope: Scope | undefined): () => void {
  const outer = current;
  current = scope;
  return () => (current = outer);
}

export function runInScope<Result>(scope: Scope | undefined, work: () => Result): Result {
  const leave = enterScope(scope);
  nesting++;
  try {
    return work();
  } finally {
    nesting--;
    leave();
  }
}

/** Makes a callback run on behalf of whoever is running now. Anything but a function passes unchanged. */
export function bindScope<Value>(callback: Value, scope = current): Value {
  if (!scope || typeof callback !== 'function') return callback;
  const later = { ...scope, partOf: undefined };
  return function (this: unknown, ...args: never[]) {
    return runInScope(later, () => Reflect.apply(callback as Callback, this, args));
  } as Value;
}

/** Gives an effect to the module that is running, if one is. */
export function track(effect: Effect, stack?: string): void {
  if (!current) return;
  const { owner, scheduledAt = '', partOf, lifetime, afterLoadEvent } = current;
  if (lifetime?.kind !== undefined && lifetime.kind !== effect.kind) return;
  partOf?.addPart?.(effect);
  owner.adopt(effect, { stacks: [stack ?? captureStack(), scheduledAt], partOf, lifetime, afterLoadEvent });
}
