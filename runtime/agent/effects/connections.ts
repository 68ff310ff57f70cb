import { afterCall, afterConstruct } from '../page/intercept.ts';
import type { Effect } from './effect.ts';
import { currentScope, track } from './ownership.ts';
import { liveUserOf } from './usage.ts';

interface Connection {
  name: string;
  kind: string;
  closedBy: string;
  /** The property that has `closedBy`, where the object itself has not. */
  through?: string;
  /** For one that can close without that call. */
  hasClosed?(made: Record<string, unknown>): boolean;
}

/** The `readyState` from which both kinds of socket are closing or closed. */
const CLOSING = 2;
const SOCKET = {
  kind: 'socket',
  closedBy: 'close',
  hasClosed: ({ readyState }) => Number(readyState) >= CLOSING,
} satisfies Partial<Connection>;

const CONNECTIONS: Connection[] = [
  { name: 'WebSocket', ...SOCKET },
  { name: 'EventSource', ...SOCKET },
  { name: 'BroadcastChannel', kind: 'channel', closedBy: 'close' },
  { name: 'Worker', kind: 'worker', closedBy: 'terminate' },
  { name: 'SharedWorker', kind: 'worker', closedBy: 'close', through: 'port' },
  { name: 'RTCPeerConnection', kind: 'connection', closedBy: 'close' },
];

const LONGEST_ADDRESS = 120;

const closed = new WeakSet<object>();

/** Tracks sockets, channels and workers until they are closed. */
export function watchConnections(): void {
  for (const connection of CONNECTIONS) {
    const { name, closedBy, through } = connection;
    const closing = through ? MessagePort : Reflect.get(window, name);
    afterCall(closing?.prototype, closedBy, (self) => closed.add(self));
    afterConstruct(name, (made, [address]) => {
      if (!currentScope()) return;
      // A query often holds a token, and labels end up in exported recordings.
      const shown =
        typeof address === 'string' || address instanceof URL ? String(address).replace(/\?.*/s, '') : '';
      const label = `${name} ${shown.slice(0, LONGEST_ADDRESS)}`.trim();
      track(toEffect(new WeakRef(through ? made[through] : made), connection, label));
    });
  }
}

function toEffect(
  reference: WeakRef<Record<string, unknown>>,
  { name, kind, closedBy, through, hasClosed }: Connection,
  label: string,
): Effect {
  return {
    kind,
    label,
    cleanup(names) {
      const made = names.call(name).result ?? names.unused(kind);
      return {
        keep: `const ${made} = new ${name}(…)`,
        undo: `${made}${through ? `.${through}` : ''}.${closedBy}()`,
      };
    },
    isAlive() {
      const made = reference.deref();
      return made !== undefined && !closed.has(made) && !hasClosed?.(made);
    },
    stop: () => (reference.deref() as Record<string, () => void> | undefined)?.[closedBy]?.(),
    whyUnstoppable() {
      const user = liveUserOf(reference.deref());
      return user && `${user.module} listens on it.`;
    },
    subject: () => reference.deref(),
  };
}
