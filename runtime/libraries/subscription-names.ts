// The names that stores, observables and emitters have come to agree on. A name only says where to look:
// what a call did is then observed.

/** These run their callback when something that it reads has changed, and name no source. */
const TRACKING = /^(watch(Post|Sync)?Effect|effect|autorun|reaction)$/;
const SUBSCRIBING =
  /^\$?(subscribe([A-Z]\w*)?|sub|listen|on|once|onAny|onAction|(add|prepend)\w*(Listener|Observer)|observe|watch|beforeEach|beforeResolve|afterEach)$/;
/** Handlers have such names too, so these count only if their code returns a function. */
const MAYBE_SUBSCRIBING = /^on[A-Z]/;
const RETURNS_FUNCTION = /\breturn\s*(\(\s*\)\s*=>|function\b)/;
/** These take the callback that they end. */
const UNSUBSCRIBING =
  /^\$?(off(Any)?|un(subscribe\w*|sub|listen|observe|watch|bind)|remove\w*(Listener|Observer))$/;
const CLEARING =
  /^\$?((remove|clear)\w*(Listeners|Observers|Subscriptions)|(remove|clear|off)All|clear|reset|destroy|dispose)$/;
/** These give a store that no module need export. */
const PROVIDING =
  /^(derived|readable|writable|(\w+_)?(get|create|configure|define)\w*(Store|Bus|Emitter|Socket|Client|Connection))$/;

const ANY = new RegExp(
  [SUBSCRIBING, TRACKING, MAYBE_SUBSCRIBING, UNSUBSCRIBING, CLEARING, PROVIDING]
    .map(({ source }) => source)
    .join('|'),
);

/** The methods by which what a subscribing call returns ends that subscription, the likeliest first. */
export const HANDLE_METHODS = [
  'unsubscribe',
  'dispose',
  'stop',
  'remove',
  'off',
  'unbind',
  'detach',
  'cancel',
];

export type Role = 'subscribes' | 'unsubscribes' | 'clears' | 'provides';

export function roleOf(name: string, value: unknown): Role | undefined {
  if (typeof value !== 'function' || !mayHaveRole(name)) return undefined;
  if (subscribes(name)) return 'subscribes';
  if (MAYBE_SUBSCRIBING.test(name))
    return RETURNS_FUNCTION.test(Function.prototype.toString.call(value)) ? 'subscribes' : undefined;
  if (UNSUBSCRIBING.test(name)) return 'unsubscribes';
  return CLEARING.test(name) ? 'clears' : 'provides';
}

export function subscribes(name: string): boolean {
  return SUBSCRIBING.test(name) || TRACKING.test(name);
}

/** Whether an export of this name may have a role, for where its value is not known yet. */
export function mayHaveRole(name: string): boolean {
  return ANY.test(name);
}

/** `onReady` and `onIdle` call back once, and their names are like those that go on. */
export function mayEndByItself(name: string): boolean {
  return MAYBE_SUBSCRIBING.test(name) && !SUBSCRIBING.test(name);
}

/** As a method, `watch` watches its own object. */
export function tracksReads(name: string, isMethod: boolean): boolean {
  return TRACKING.test(name) || (name === 'watch' && !isMethod);
}

/** The names under which the opposite of a subscribing method may be found, the likeliest first. */
export function oppositesOf(name: string): string[] {
  const mirrored = name.replace(/^(\$?)(add|prepend)/, '$1remove').replace(/^(\$?)on(ce)?/, '$1off');
  const likeliest = mirrored === name ? `un${name}` : mirrored;
  return /^(on|once|(add|prepend)(Once)?Listener)$/.test(name)
    ? [likeliest, 'off', 'removeListener', 'unbind']
    : [likeliest];
}
