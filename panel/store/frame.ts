import type { Command, CommandResult } from '../../runtime/model/commands.ts';
import type { FrameState } from '../../runtime/model/state.ts';

/** A frame of the inspected tab, or of a recording. */
export interface Frame {
  readonly id: number;
  readonly url: string;
  readonly state: FrameState;
  readonly status: 'connected' | 'disconnected' | 'recorded';
  execute<Given extends Command>(command: Given): Promise<CommandResult<Given['type']>>;
}
