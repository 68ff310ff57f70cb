import * as v from 'valibot';

/** A save's way to the screen, in order. */
export const STAGES = ['saved', 'compiled', 'sent', 'fetched', 'disposed', 're-run', 'rendered'] as const;
export type Stage = (typeof STAGES)[number];

/** When a save passed each stage, in milliseconds since the epoch. A stage that nobody saw is left out. */
export const TrailSchema = v.record(v.picklist(STAGES), v.optional(v.number()));
export type Trail = v.InferOutput<typeof TrailSchema>;
