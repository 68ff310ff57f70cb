import type { Command, CommandResult } from '../../runtime/model/commands.ts';
import type { FrameRecording } from '../../runtime/model/recording.ts';
import { restoreSnapshot } from '../../runtime/model/snapshot.ts';
import type { FrameState } from '../../runtime/model/state.ts';
import type { Frame } from './frame.ts';

/** A frame from a file. It answers questions from what was exported with it, and can do nothing. */
export class RecordedFrame implements Frame {
  readonly status = 'recorded';
  readonly url: string;
  readonly state: FrameState;

  constructor(
    readonly id: number,
    private readonly recording: FrameRecording,
  ) {
    this.url = recording.url;
    this.state = restoreSnapshot(recording.snapshot);
  }

  async execute<Given extends Command>(given: Given): Promise<CommandResult<Given['type']>> {
    const command: Command = given;
    if (command.type !== 'inspect' && command.type !== 'read-source') throw new Error('This is a recording.');
    const attachment = this.recording.attachments.find(
      ({ runtime, module }) => runtime === command.runtime && module === command.module,
    );
    const result = command.type === 'inspect' ? attachment?.details : attachment?.source;
    if (result === undefined || result === null) throw new Error('Not included in this recording.');
    return result as CommandResult<Given['type']>;
  }
}
