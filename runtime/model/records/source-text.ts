import * as v from 'valibot';
import { CodeLocationSchema } from './code-location.ts';

// The user's own text. It is fetched by a command, and is in no table, so it is neither stored nor exported.

/** One file as the page had it before an update, and after. */
export const FileChangeSchema = v.object({
  file: v.string(),
  before: v.string(),
  after: v.string(),
  /** Whether these are what it compiles to, and not its own text. */
  isCompiled: v.optional(v.boolean()),
});
export type FileChange = v.InferOutput<typeof FileChangeSchema>;

export const SourceLineSchema = v.object({ location: CodeLocationSchema, text: v.string() });
export type SourceLine = v.InferOutput<typeof SourceLineSchema>;
