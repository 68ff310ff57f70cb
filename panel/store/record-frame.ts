import { problemsOf } from '../../runtime/analysis/problems.ts';
import type { Attachment, FrameRecording } from '../../runtime/model/recording.ts';
import { takeSnapshot } from '../../runtime/model/snapshot.ts';
import type { Frame } from './frame.ts';

/** What an export holds of one frame. */
export async function recordFrame(frame: Frame, withAttachments: boolean): Promise<FrameRecording> {
  return {
    // A query or a fragment may hold a token.
    url: frame.url.replace(/[?#].*/s, ''),
    snapshot: takeSnapshot(frame.state),
    problems: Object.fromEntries([...frame.state.runtimes].map(([id, runtime]) => [id, problemsOf(runtime)])),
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
