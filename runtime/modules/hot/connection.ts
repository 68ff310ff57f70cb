import { setTimeout } from '../natives.ts';
import { PATHS, type Position, type ServerMessage } from '../wire.ts';

const FIRST_RETRY_MS = 100;
const SLOWEST_RETRY_MS = 1000;

export interface ConnectionListener {
  onMessage(message: ServerMessage): void;
  onStatus(connected: boolean): void;
  onSocket(socket: WebSocket): void;
}

/** Stays connected to the dev server. Each connection says where the page stands, and is sent what it missed. */
export function connect(base: string, start: Position, listener: ConnectionListener): void {
  let { revision } = start;
  let retryDelay = FIRST_RETRY_MS;

  const open = (): void => {
    const url = new URL(`${base}${PATHS.socket}?server=${start.server}&revision=${revision}`, location.href);
    url.protocol = url.protocol.replace('http', 'ws');
    const socket = new WebSocket(url);
    listener.onSocket(socket);
    socket.onopen = () => {
      retryDelay = FIRST_RETRY_MS;
      listener.onStatus(true);
    };
    socket.onmessage = ({ data }) => {
      const message: ServerMessage = JSON.parse(data);
      if (message.type !== 'problems') revision = message.revision;
      listener.onMessage(message);
    };
    socket.onclose = () => {
      listener.onStatus(false);
      setTimeout(open, retryDelay);
      retryDelay = Math.min(retryDelay * 2, SLOWEST_RETRY_MS);
    };
  };
  open();
}
