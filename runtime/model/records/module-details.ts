import * as v from 'valibot';
import { SideEffectRecordSchema } from './side-effect-record.ts';

/** One line of a value's outline. A flat list needs no recursion to check or to draw. */
export const PreviewLineSchema = v.object({ depth: v.number(), key: v.string(), text: v.string() });
export type PreviewLine = v.InferOutput<typeof PreviewLineSchema>;

/** What is too large or too private to send for every module, and is fetched on selection. */
export const ModuleDetailsSchema = v.object({
  /** The outline of `hot.data`; null on a first run. */
  data: v.nullable(v.array(PreviewLineSchema)),
  handlerSources: v.array(v.object({ id: v.number(), source: v.string() })),
  /** What its live instance has started. */
  holdings: v.array(SideEffectRecordSchema),
});
export type ModuleDetails = v.InferOutput<typeof ModuleDetailsSchema>;
