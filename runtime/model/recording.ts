import * as v from 'valibot';
import { decodeText } from '../../common/decode-text.ts';
import { decodeValue } from './decode.ts';
import { LIMITS } from './limits.ts';
import { ModuleDetailsSchema } from './records/module-details.ts';
import { ProblemSchema } from './records/problem.ts';
import { SnapshotSchema } from './snapshot.ts';

const FORMAT = 'hotscope-recording';
const FORMAT_VERSION = 2;
/** Version 2 only added outcomes, a kind and optional fields, so one schema reads both. */
const READABLE_VERSIONS = [1, FORMAT_VERSION] as const;

/** A module's code and `hot.data`, which a recording holds only if the user asked for that. */
const AttachmentSchema = v.object({
  runtime: v.string(),
  module: v.string(),
  source: v.nullable(v.string()),
  details: v.nullable(ModuleDetailsSchema),
});
export type Attachment = v.InferOutput<typeof AttachmentSchema>;

const FrameRecordingSchema = v.object({
  url: v.string(),
  snapshot: SnapshotSchema,
  attachments: v.array(AttachmentSchema),
  /** By runtime, for those who read the file. The panel diagnoses the snapshot afresh. */
  problems: v.optional(v.record(v.string(), v.array(ProblemSchema))),
});
export type FrameRecording = v.InferOutput<typeof FrameRecordingSchema>;

const RecordingSchema = v.object({
  format: v.literal(FORMAT),
  version: v.picklist(READABLE_VERSIONS),
  /** An ISO 8601 time. */
  exportedAt: v.string(),
  frames: v.array(FrameRecordingSchema),
});
export type Recording = v.InferOutput<typeof RecordingSchema>;

const HeaderSchema = v.object({ format: v.literal(FORMAT), version: v.number() });

export function encodeRecording(frames: FrameRecording[], exportedAt: Date): string {
  const recording: Recording = {
    format: FORMAT,
    version: FORMAT_VERSION,
    exportedAt: exportedAt.toISOString(),
    frames,
  };
  return `${JSON.stringify(recording, null, 1)}\n`;
}

/** Rejects with a sentence that names what is wrong with the file. */
export async function decodeRecording(file: Blob): Promise<Recording> {
  if (file.size > LIMITS.recordingBytes) {
    throw new Error(
      `It is larger than ${LIMITS.recordingBytes / 2 ** 20} MiB, the most that a recording may be.`,
    );
  }
  const json = parseJson(decodeText(new Uint8Array(await file.arrayBuffer())));
  if (!v.is(HeaderSchema, json)) throw new Error('It is JSON, but not a Hotscope recording.');
  if (json.version > FORMAT_VERSION) {
    throw new Error(
      `It has format version ${json.version}, and this Hotscope reads up to ${FORMAT_VERSION}. Update Hotscope.`,
    );
  }
  const decoded = decodeValue(RecordingSchema, json);
  if (!decoded.ok) throw new Error(`It is damaged: ${decoded.problem}.`);
  if (decoded.value.frames.every(({ snapshot }) => snapshot.runtimes.length === 0))
    throw new Error('It holds no runtime.');
  return decoded.value;
}

function parseJson(text: string): unknown {
  if (text.trim() === '') throw new Error('It is empty.');
  try {
    return JSON.parse(text);
  } catch (error) {
    const fault = (error as Error).message.replace(/\s+/g, ' ');
    throw new Error(`It is not valid JSON, and may have been cut short (${fault}).`, { cause: error });
  }
}
