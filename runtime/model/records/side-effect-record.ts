import * as v from 'valibot';
import { CodeLocationSchema } from './code-location.ts';

/** Something alive that a module instance started. It is a leak once that instance is disposed. */
export const SideEffectRecordSchema = v.object({
  id: v.number(),
  module: v.string(),
  /** Which run of the module started it, counting from 1. */
  instance: v.number(),
  /** Such as "listener", "interval" or "node". */
  kind: v.string(),
  /** Such as "resize on window". */
  label: v.string(),
  location: v.nullable(CodeLocationSchema),
  /** The helper or package that started it for the module, if the module's own code did not. */
  madeBy: v.optional(v.string()),
  /** Why it cannot be ended by itself, if it cannot. */
  unstoppableBecause: v.optional(v.string()),
  /** Dispose code that would undo it. */
  fix: v.string(),
  /** Why it was left behind, where more is known than that nothing undid it. */
  reason: v.nullable(v.string()),
});
export type SideEffectRecord = v.InferOutput<typeof SideEffectRecordSchema>;
