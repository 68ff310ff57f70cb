import { onSocket } from '../../agent/page/sockets.ts';
import { trapRead } from '../../agent/page/traps.ts';

const listeners: ((socket: WebSocket) => void)[] = [];

/**
 * Tells of each socket that Vite's client opens, in any of its modes, while the client's code is on the stack.
 * Just before that the client defines its overlay, for which the browser reads the class's `formAssociated`. So no
 * other page has its WebSocket wrapped.
 */
export function onViteSocket(listener: (socket: WebSocket) => void): void {
  if (listeners.push(listener) > 1) return;
  const untrap = trapRead(HTMLElement, 'formAssociated', (element) => {
    if (!String(Reflect.get(element, 'name')).includes('ErrorOverlay')) return;
    untrap();
    onSocket(
      (socket, protocols) => protocols.includes('vite-hmr') && listeners.forEach((each) => each(socket)),
    );
  });
}
