import { afterCall } from '../page/intercept.ts';
import { describeTarget, type Effect } from './effect.ts';
import { currentScope, track } from './ownership.ts';

const OBSERVERS = [
  'MutationObserver',
  'ResizeObserver',
  'IntersectionObserver',
  'PerformanceObserver',
] as const;

interface Observer {
  disconnect(): void;
}

/** What a tracked observer observes. An entry of null stands for the page itself, as with a PerformanceObserver. */
type Targets = Set<WeakRef<Node> | null>;

const targetsOf = new WeakMap<Observer, Targets>();
const references = new WeakMap<Node, WeakRef<Node>>();

/** Tracks observers, for as long as they observe something in the document. */
export function watchObservers(): void {
  for (const name of OBSERVERS) {
    const { prototype } = window[name];
    afterCall(prototype, 'observe', (observer: Observer, [target]) => {
      if (!targetsOf.has(observer) && currentScope()) {
        const targets: Targets = new Set();
        targetsOf.set(observer, targets);
        const label = target instanceof Node ? `${name} on ${describeTarget(target)}` : name;
        track(toEffect(new WeakRef(observer), targets, name, label));
      }
      targetsOf.get(observer)?.add(target instanceof Node ? referenceTo(target) : null);
    });
    afterCall(prototype, 'unobserve', (observer: Observer, [target]) =>
      targetsOf.get(observer)?.delete(referenceTo(target)),
    );
    afterCall(prototype, 'disconnect', (observer: Observer) => {
      targetsOf.get(observer)?.clear();
      targetsOf.delete(observer);
    });
  }
}

function referenceTo(node: Node): WeakRef<Node> {
  const reference = references.get(node) ?? new WeakRef(node);
  references.set(node, reference);
  return reference;
}

function toEffect(observer: WeakRef<Observer>, targets: Targets, name: string, label: string): Effect {
  return {
    kind: 'observer',
    label,
    keep: `const observer = new ${name}(…)`,
    undo: 'observer.disconnect()',
    isAlive: () =>
      observer.deref() !== undefined && [...targets].some((target) => !target || target.deref()?.isConnected),
    stop: () => observer.deref()?.disconnect(),
    subject: () => observer.deref(),
  };
}
