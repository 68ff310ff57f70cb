import { guard } from './guard.ts';
import { afterConstruct } from './intercept.ts';
import { natives } from './natives.ts';

/** It is called while the code that makes the socket is on the stack. */
type SocketListener = (socket: WebSocket, protocols: string[]) => void;

const listeners: SocketListener[] = [];

/**
 * Tells of each WebSocket that the page makes from now on. That replaces a built-in, so call it only once a runtime
 * is known to be there. `onViteSocket` does so for Vite.
 */
export function onSocket(listener: SocketListener): void {
  if (listeners.push(listener) > 1) return;
  afterConstruct('WebSocket', (socket: WebSocket, [, protocols = []]) => {
    for (const each of listeners) guard(() => each(socket, [protocols].flat()));
  });
}

/**
 * Gives `take` each message before the page's own listeners have it; they never get one for which it returns true.
 * Returns the call that hands them a message.
 */
export function interceptMessages(
  socket: WebSocket | EventSource,
  take: (data: unknown) => boolean,
): (data: unknown) => void {
  const delivered = new WeakSet<Event>();
  const intercept = (event: Event): void => {
    if (!delivered.has(event) && guard(() => take((event as MessageEvent).data)))
      event.stopImmediatePropagation();
  };
  natives.addEventListener.call(socket, 'message', intercept, true);
  return (data) => {
    const event = new MessageEvent('message', { data, origin: new URL(socket.url).origin });
    delivered.add(event);
    natives.dispatchEvent.call(socket, event);
  };
}
