import { guard } from '../page/guard.ts';
import { describeTarget, type Effect } from './effect.ts';
import { afterEnd, aroundStart, type Holder } from './outermost.ts';
import { currentScope, track } from './ownership.ts';

const OBSERVERS = [
  'MutationObserver',
  'ResizeObserver',
  'IntersectionObserver',
  'PerformanceObserver',
  'ReportingObserver',
];

interface Observer {
  disconnect(): void;
}

/** What a tracked observer observes. An entry of null stands for the page itself, as with a PerformanceObserver. */
type Targets = Set<WeakRef<Node> | null>;

const targetsOf = new WeakMap<Observer, Targets>();
/** As the browser does, a node keeps its observers alive. zone.js gives the app a wrapper that nothing else would. */
const observersOf = new WeakMap<Node, Set<Observer>>();
const references = new WeakMap<Node, WeakRef<Node>>();

/** Tracks observers, for as long as they observe something in the document. */
export function watchObservers(): void {
  for (const name of OBSERVERS) {
    const holder: Holder = () => Reflect.get(window, name)?.prototype;
    aroundStart(holder, 'observe', ({ self, args: [target], proceed }) => {
      const result = proceed();
      guard(() => noteObserving(self, name, target));
      return result;
    });
    afterEnd(holder, 'unobserve', (observer: Observer, [target]) => release(observer, referenceTo(target)));
    afterEnd(holder, 'disconnect', (observer: Observer) => {
      for (const target of targetsOf.get(observer) ?? []) release(observer, target);
      targetsOf.delete(observer);
    });
  }
}

function release(observer: Observer, target: WeakRef<Node> | null): void {
  targetsOf.get(observer)?.delete(target);
  const node = target?.deref();
  if (node) observersOf.get(node)?.delete(observer);
}

function noteObserving(observer: Observer, name: string, target: unknown): void {
  if (!targetsOf.has(observer) && currentScope()) {
    const targets: Targets = new Set();
    targetsOf.set(observer, targets);
    const label = target instanceof Node ? `${name} on ${describeTarget(target)}` : name;
    track(toEffect(new WeakRef(observer), targets, name, label));
  }
  targetsOf.get(observer)?.add(target instanceof Node ? referenceTo(target) : null);
  if (targetsOf.has(observer) && target instanceof Node)
    observersOf.set(target, (observersOf.get(target) ?? new Set()).add(observer));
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
    cleanup(names) {
      const kept = names.call('observe').receiver ?? names.unused('observer');
      return { keep: `const ${kept} = new ${name}(…)`, undo: `${kept}.disconnect()` };
    },
    isAlive: () =>
      observer.deref() !== undefined && [...targets].some((target) => !target || target.deref()?.isConnected),
    stop: () => observer.deref()?.disconnect(),
    subject: () => observer.deref(),
  };
}
