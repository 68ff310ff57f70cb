import { afterCall, afterConstruct } from '../page/intercept.ts';
import type { Effect } from './effect.ts';
import { currentScope, track } from './ownership.ts';

interface Connection {
  name: 'WebSocket' | 'EventSource' | 'BroadcastChannel' | 'Worker';
  kind: string;
  closedBy: 'close' | 'terminate';
}

const CONNECTIONS: Connection[] = [
  { name: 'WebSocket', kind: 'socket', closedBy: 'close' },
  { name: 'EventSource', kind: 'socket', closedBy: 'close' },
  { name: 'BroadcastChannel', kind: 'channel', closedBy: 'close' },
  { name: 'Worker', kind: 'worker', closedBy: 'terminate' },
];

/** The `readyState` from which both kinds of socket are closing or closed. */
const CLOSING = 2;
const LONGEST_ADDRESS = 120;

const closed = new WeakSet<object>();

/** Tracks sockets, channels and workers until they are closed. */
export function watchConnections(): void {
  for (const connection of CONNECTIONS) {
    afterCall(window[connection.name]?.prototype, connection.closedBy, (self) => closed.add(self));
    afterConstruct(connection.name, (made, [address]) => {
      // A query often holds a token, and labels end up in exported recordings.
      const shown =
        typeof address === 'string' || address instanceof URL ? String(address).replace(/\?.*/s, '') : '';
      if (currentScope()) track(toEffect(new WeakRef(made), connection, shown.slice(0, LONGEST_ADDRESS)));
    });
  }
}

function toEffect(reference: WeakRef<object>, { name, kind, closedBy }: Connection, address: string): Effect {
  return {
    kind,
    label: `${name} ${address}`,
    keep: `const ${kind} = new ${name}(…)`,
    undo: `${kind}.${closedBy}()`,
    isAlive() {
      const made = reference.deref();
      return made !== undefined && !closed.has(made) && (Reflect.get(made, 'readyState') ?? 0) < CLOSING;
    },
    stop: () => (reference.deref() as Record<string, () => void> | undefined)?.[closedBy]?.(),
    subject: () => reference.deref(),
  };
}
