import * as v from 'valibot';
import { CodeLocationSchema } from './code-location.ts';

/** Worst first. With an error, the page is broken or stale. */
export const SEVERITIES = ['error', 'warning', 'info'] as const;
export type Severity = (typeof SEVERITIES)[number];

/** What a diagnosis makes of the facts. */
export const ProblemSchema = v.object({
  /** Stable, and a heading in docs/problems.md. */
  code: v.string(),
  severity: v.picklist(SEVERITIES),
  module: v.nullable(v.string()),
  /** The cause, in a sentence. */
  message: v.string(),
  /** What was observed. */
  evidence: v.array(v.string()),
  /** A sentence, and from the next line on code, where there is some. */
  fix: v.nullable(v.string()),
  location: v.nullable(CodeLocationSchema),
  /** The id of the latest update that showed it. */
  update: v.nullable(v.number()),
});
export type Problem = v.InferOutput<typeof ProblemSchema>;
