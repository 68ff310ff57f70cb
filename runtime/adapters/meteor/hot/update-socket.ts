import { guard } from '../../../agent/page/guard.ts';
import { afterConstruct } from '../../../agent/page/intercept.ts';
import { listen, natives } from '../../../agent/page/natives.ts';
import type { DevConnection } from '../../shared/dev-connection.ts';
import type { ServerMessage } from '../internals.ts';

const PATH = '/__meteor__hmr__/websocket';

export interface SocketListener {
  connectionChanged(connected: boolean): void;
  /** Returns true to keep the message from Meteor. */
  takes(message: ServerMessage): boolean;
}

/** The socket on which Meteor's client gets updates, with a listener ahead of the client's own. */
export class UpdateSocket {
  listener?: SocketListener;
  /** Meteor opens a new one after each disconnection. A closed one still has its listener. */
  private socket?: WebSocket;

  constructor(private readonly connection: DevConnection) {
    afterConstruct(
      'WebSocket',
      (socket: WebSocket, [url]) => String(url).endsWith(PATH) && this.watch(socket),
    );
  }

  get exists(): boolean {
    return this.socket !== undefined;
  }

  /** Has Meteor handle a message now. What that throws is reported as uncaught, as for any message. */
  deliver(message: ServerMessage): void {
    natives.dispatchEvent.call(this.socket, new Delivery('message', { data: JSON.stringify(message) }));
  }

  private watch(socket: WebSocket): void {
    this.socket = socket;
    this.connection.watch(socket);
    listen(socket, 'open', () => guard(() => this.listener?.connectionChanged(true)));
    listen(socket, 'close', () => guard(() => this.listener?.connectionChanged(false)));
    listen(socket, 'message', (event) => {
      if (event instanceof Delivery) return;
      const taken = guard(() => this.listener?.takes(JSON.parse((event as MessageEvent).data)));
      if (taken) event.stopImmediatePropagation();
    });
  }
}

class Delivery extends MessageEvent<string> {}
