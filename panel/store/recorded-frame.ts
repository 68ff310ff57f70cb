import type { Command, CommandResult } from '../../runtime/model/commands.ts';
import type { Attachment, FrameRecording } from '../../runtime/model/recording.ts';
import { restoreSnapshot, takeSnapshot } from '../../runtime/model/snapshot.ts';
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

export async function recordFrame(frame: Frame, withAttachments: boolean): Promise<FrameRecording> {
  return {
    // A query or a fragment may hold a token.
    url: frame.url.replace(/[?#].*/s, ''),
    snapshot: takeSnapshot(frame.state),
    attachments: withAttachments ? await collectAttachments(frame) : [],
  };
}

async function collectAttachments(frame: Frame): Promise<Attachment[]> {
  const attachments: Attachment[] = [];
  for (const [runtime, { modules }] of frame.state.runtimes) {
    for (const { id: module } of [...modules.values()].filter(({ origin }) => origin === 'app')) {
      const [source, details] = await Promise.all([
        frame.execute({ type: 'read-source', runtime, module }).catch(() => null),
        frame.execute({ type: 'inspect', runtime, module }).catch(() => null),
      ]);
      attachments.push({ runtime, module, source, details });
    }
  }
  return attachments;
}
