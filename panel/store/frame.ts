import type { Command, CommandResult } from '../../runtime/model/commands.ts';
import type { FrameState } from '../../runtime/model/state.ts';
import type { SavedChanges } from './saved-changes.ts';

/** A frame of the inspected tab, or of a recording. */
export interface Frame {
  readonly id: number;
  readonly url: string;
  readonly state: FrameState;
  readonly status: 'connected' | 'disconnected' | 'recorded';
  /** A recording has none. */
  readonly changes?: SavedChanges;
  execute<Given extends Command>(command: Given): Promise<CommandResult<Given['type']>>;
}
