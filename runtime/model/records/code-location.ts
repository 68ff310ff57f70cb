import * as v from 'valibot';

/** A place in the user's source, already taken through source maps. Lines and columns count from 1. */
export const CodeLocationSchema = v.object({
  /** The address under which the Sources panel knows the file. */
  url: v.string(),
  /** The file's name for people: a module id where there is one. */
  file: v.string(),
  line: v.number(),
  column: v.number(),
  /** The same place in the compiled script, where that has the source's address: for an address, DevTools opens the script. */
  compiled: v.optional(v.object({ url: v.string(), line: v.number(), column: v.number() })),
});
export type CodeLocation = v.InferOutput<typeof CodeLocationSchema>;
