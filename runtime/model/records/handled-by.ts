import * as v from 'valibot';

/** A framework applies a save by itself, with no module of the page running again. */
export const HandledBySchema = v.object({
  framework: v.string(),
  what: v.picklist(['server-code', 'template', 'styles', 'component', 'data']),
});
export type HandledBy = v.InferOutput<typeof HandledBySchema>;
