import * as v from 'valibot';

/** Why the dev server would not notice a save of a file. */
export const UnwatchedSchema = v.variant('by', [
  /** Such as `server.watch.ignored` with the pattern that matches. */
  v.object({ by: v.literal('setting'), setting: v.string(), value: v.string() }),
  /** A folder that the server leaves out by itself, such as its output. */
  v.object({ by: v.literal('default'), folder: v.string() }),
  v.object({ by: v.literal('package'), name: v.string() }),
  /** A linked package that Vite has bundled as if it were a dependency. */
  v.object({ by: v.literal('prebundled') }),
  v.object({ by: v.literal('letter-case'), onDisk: v.string() }),
]);
export type Unwatched = v.InferOutput<typeof UnwatchedSchema>;
