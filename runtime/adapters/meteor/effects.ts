import { type Effect, stringLiteral } from '../../agent/effects/effect.ts';
import { leaveAlone } from '../../agent/effects/subscriptions/sources.ts';
import type { AdapterHost } from '../../agent/host.ts';
import { guard } from '../../agent/page/guard.ts';
import { afterCall, intercept } from '../../agent/page/intercept.ts';
import { type Blaze, watchBlazeEffects } from '../../libraries/blaze-effects.ts';
import { type Connection, missingMethods, type Module } from './internals.ts';
import type { Packages } from './packages.ts';
import { showImports } from './show-imports.ts';
import { explainMissing } from './status.ts';

interface Computation {
  stopped: boolean;
  invalidated: boolean;
  _onInvalidateCallbacks?: unknown[];
  stop(): void;
}

interface Cursor {
  collection: { name?: string | null; next_qid: number; queries: Record<number, object | undefined> };
}

interface Stoppable {
  stop(): void;
}

/** Follows modules into `Meteor.startup`, and tracks the effects that only Meteor has. */
export function watchMeteorEffects(packages: Packages, modulePrototype: Module, host: AdapterHost): void {
  showImports(modulePrototype);
  const lacks = (what: string, missing: string[]): boolean => {
    const text = `${explainMissing(missing)} Leftover ${what} are not found.`;
    if (missing.length > 0) host.status.notify(what, { topic: 'cleanup', text });
    return missing.length > 0;
  };
  // What starts inside a computation is stopped with it, so only the outermost is a module's to stop.
  const track = (effect: Effect | undefined): void => {
    if (effect && !packages.get('tracker')?.Tracker.active) host.effects.track(effect);
  };

  packages.when('meteor', ({ Meteor }) =>
    intercept(Meteor, 'startup', ({ args, proceed }) =>
      proceed(args.map((arg) => host.effects.bindToModule(arg))),
    ),
  );

  packages.when('blaze', (blaze) => watchBlazeEffects(blaze.Blaze as Blaze));

  packages.when('tracker', ({ Tracker }) => {
    if (lacks('computations', missingMethods('Tracker', Tracker, ['autorun']))) return;
    leaveAlone(Tracker);
    afterCall(Tracker, 'autorun', (_, [run], computation) =>
      track(computationEffect(new WeakRef(computation), run.name)),
    );
  });

  packages.when('ddp-client', () => {
    const meteor = packages.get('meteor')?.Meteor;
    const connection = meteor?.connection;
    if (lacks('subscriptions', connection?._subscriptions ? [] : ['Meteor.connection._subscriptions']))
      return;
    [meteor, Object.getPrototypeOf(connection)].forEach(leaveAlone);
    // `Meteor.subscribe` is bound already, so it does not go through the prototype.
    afterCall(meteor, 'subscribe', (_, [name], handle) =>
      track(subscriptionEffect(connection as Connection, name, handle)),
    );
    afterCall(Object.getPrototypeOf(connection), 'subscribe', (self, [name], handle) =>
      track(subscriptionEffect(self, name, handle)),
    );
  });

  packages.when('minimongo', ({ LocalCollection }) => {
    const prototype = LocalCollection?.Cursor?.prototype;
    if (lacks('cursor observers', missingMethods('Cursor', prototype, ['observeChanges']))) return;
    leaveAlone(prototype as object);
    // `observe` and both asynchronous forms come through here.
    intercept(prototype, 'observeChanges', ({ self, proceed }) => {
      const queryId = self?.collection?.next_qid;
      const handle = proceed();
      guard(() => track(observerEffect(self, queryId, handle)));
      return handle;
    });
  });
}

/** Each of these is ended by the `stop` of what its call returns. */
function stopping(usualName: string, call: string, ...callees: string[]): Effect['cleanup'] {
  return (names) => {
    const handle = names.call(...callees).result ?? names.unused(usualName);
    return { keep: `const ${handle} = ${call}`, undo: `${handle}.stop()` };
  };
}

function computationEffect(reference: WeakRef<Computation>, name: string): Effect {
  return {
    kind: 'computation',
    label: `Tracker.autorun(${name || '…'})`,
    cleanup: stopping('computation', 'Tracker.autorun(…)', 'autorun'),
    isAlive() {
      const computation = reference.deref();
      if (!computation || computation.stopped) return false;
      // One that depends on nothing, and has started nothing, has finished.
      return computation.invalidated || computation._onInvalidateCallbacks?.length !== 0;
    },
    stop: () => reference.deref()?.stop(),
    subject: () => reference.deref(),
  };
}

function subscriptionEffect(
  connection: Connection,
  name: unknown,
  handle: { subscriptionId: string },
): Effect {
  const { subscriptionId } = handle;
  const [owner, subject] = [new WeakRef(connection), new WeakRef(handle)];
  const current = (): Stoppable | undefined => owner.deref()?._subscriptions[subscriptionId];
  return {
    kind: 'subscription',
    label: `to ${String(name)}`,
    cleanup: stopping('subscription', `Meteor.subscribe(${stringLiteral(String(name))}, …)`, 'subscribe'),
    isAlive: () => current() !== undefined,
    stop: () => current()?.stop(),
    subject: () => subject.deref(),
  };
}

/** The app may drop a handle while its query lives on, and only the handle can stop that. */
const handlesByQuery = new WeakMap<object, Stoppable>();

/** Undefined for a cursor that is not reactive, and so leaves nothing running. */
function observerEffect({ collection }: Cursor, queryId: number, handle: Stoppable): Effect | undefined {
  const query = collection.queries[queryId];
  if (!query) return undefined;
  handlesByQuery.set(query, handle);
  const owner = new WeakRef(collection);
  const current = (): Stoppable | undefined => handlesByQuery.get(owner.deref()?.queries[queryId] ?? {});
  return {
    kind: 'cursor observer',
    label: `on ${collection.name ?? 'a local collection'}`,
    cleanup: stopping('observer', 'cursor.observe(…)', 'observe', 'observeChanges'),
    isAlive: () => current() !== undefined,
    stop: () => current()?.stop(),
    subject: current,
  };
}
