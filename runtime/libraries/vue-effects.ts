import { isObject, peek } from '../agent/effects/object-walk.ts';
import { isExports } from '../agent/effects/subscriptions/sources.ts';
import { exempt } from '../agent/effects/subscriptions/stand-ins.ts';
import { noteWatcher } from '../agent/effects/subscriptions/subscribing.ts';
import { intercept } from '../agent/page/intercept.ts';

// Vue keeps who depends on what out of reach of the state itself. Each watcher has a ReactiveEffect, which knows.

/** Vue's own functions, and those of Pinia and Vuex that are made of them. */
const WATCHING = /^\$?(watch|subscribe$)/;
const MOST_DEPENDENCIES = 100;

interface Subscriber {
  /** A linked list since Vue 3.5, and an array before. */
  deps?: Link | Dependency[];
}

interface ReactiveEffect extends Subscriber {
  /** Since Vue 3.5. */
  flags?: number;
  active?: boolean;
}

interface Link {
  dep: Dependency;
  nextDep?: Link;
}

interface Dependency {
  computed?: Subscriber & { effect?: Subscriber };
}

const ACTIVE = 1;

const watched = new WeakSet<object>();

export function recognizeVue(exports: object): boolean {
  const read = (name: string): unknown =>
    isExports(exports) ? Reflect.get(exports, name) : peek(exports, name);
  const prototype = Object.hasOwn(exports, 'ReactiveEffect') && peek(read('ReactiveEffect'), 'prototype');
  if (!isObject(prototype) || watched.has(prototype)) return false;
  watched.add(prototype);
  // What it returns runs the effect again, where other libraries' stops it.
  exempt(Object(read('effect')));
  intercept(prototype, 'run', ({ self: effect, proceed }) => {
    noteWatcher(WATCHING, () => ({
      isActive: () => isActive(effect),
      dependencies: () => dependenciesOf(effect),
    }));
    return proceed();
  });
  return false;
}

function isActive({ flags = 0, active }: ReactiveEffect): boolean {
  return active ?? (flags & ACTIVE) !== 0;
}

/** Also those that it has through computed values. */
function dependenciesOf(effect: Subscriber): Dependency[] {
  const all = new Set(directDependenciesOf(effect));
  for (const { computed } of all) {
    if (computed && all.size < MOST_DEPENDENCIES)
      for (const each of directDependenciesOf(computed.effect ?? computed)) all.add(each);
  }
  return [...all];
}

function directDependenciesOf({ deps }: Subscriber): Dependency[] {
  if (Array.isArray(deps)) return deps.slice(0, MOST_DEPENDENCIES);
  const found: Dependency[] = [];
  for (let link = deps; link && found.length < MOST_DEPENDENCIES; link = link.nextDep) found.push(link.dep);
  return found;
}
