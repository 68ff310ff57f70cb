import { type Command, type CommandResult, decodeResult } from '../../runtime/model/commands.ts';
import type { AgentMessage, PanelMessage } from '../../runtime/model/messages.ts';
import { applyEvent, emptyState } from '../../runtime/model/state.ts';
import type { Frame } from './frame.ts';
import { SavedChanges } from './saved-changes.ts';

/** The page went away, as it does after a command that reloads it. */
export class DisconnectedError extends Error {
  constructor() {
    super('The page is not connected.');
  }
}

/** A frame of the inspected tab: the state that its agent's events add up to, and the commands under way. */
export class LiveFrame implements Frame {
  readonly state = emptyState();
  readonly changes: SavedChanges = new SavedChanges(this);
  url = '';
  status: 'connected' | 'disconnected' = 'disconnected';
  private readonly pending = new Map<
    number,
    { resolve(result: unknown): void; reject(error: Error): void }
  >();
  private lastCommandId = 0;

  constructor(
    readonly id: number,
    private readonly send: (message: PanelMessage) => void,
  ) {}

  open(url: string): void {
    this.close();
    this.url = url;
    this.status = 'connected';
    this.send({ type: 'connect' });
  }

  /** The state stays, so that a reload does not blank the panel. */
  close(): void {
    this.status = 'disconnected';
    for (const { reject } of this.pending.values()) reject(new DisconnectedError());
    this.pending.clear();
  }

  receive(message: AgentMessage): void {
    for (const event of message.type === 'events' ? message.events : []) {
      applyEvent(this.state, event);
      this.changes.follow(event);
    }
    if (message.type !== 'result' && message.type !== 'error') return;
    const command = this.pending.get(message.id);
    this.pending.delete(message.id);
    if (message.type === 'result') command?.resolve(message.result);
    else command?.reject(new Error(message.message));
  }

  async execute<Given extends Command>(command: Given): Promise<CommandResult<Given['type']>> {
    if (this.status !== 'connected') throw new DisconnectedError();
    const id = ++this.lastCommandId;
    const result = new Promise((resolve, reject) => this.pending.set(id, { resolve, reject }));
    this.send({ type: 'command', id, command });
    return decodeResult<Given['type']>(command.type, await result);
  }
}
