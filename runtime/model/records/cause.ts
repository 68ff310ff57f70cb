import * as v from 'valibot';
import { CodeLocationSchema } from './code-location.ts';
import { HandledBySchema } from './handled-by.ts';
import { UnwatchedSchema } from './unwatched.ts';

const text = v.string();
const maybeText = v.nullable(text);

/** What was seen to decide an update, where the import graph did not. `explainCause` puts it into words. */
export const CauseSchema = v.variant('kind', [
  v.object({ kind: v.literal('framework'), ...HandledBySchema.entries }),

  // The save did nothing.
  v.object({ kind: v.literal('not-loaded') }),
  v.object({ kind: v.literal('unused-file') }),
  /** The page has fetched it as it is, and not as a module. */
  v.object({ kind: v.literal('plain-file'), path: text }),
  v.object({ kind: v.literal('in-worker'), script: text }),
  v.object({ kind: v.literal('same-output') }),
  v.object({ kind: v.literal('taken-by-plugin') }),
  /** The file changed on disk and the watcher said nothing; `unwatched` is null if it should have. */
  v.object({ kind: v.literal('missed-save'), unwatched: v.nullable(UnwatchedSchema) }),
  /** The update needs a reload, which this client does not do. */
  v.object({ kind: v.literal('client-ignores') }),
  /** `setting` is what turns updates off, as it is written. */
  v.object({ kind: v.literal('updates-off'), setting: text }),
  v.object({ kind: v.literal('lost-in-cycle') }),
  v.object({ kind: v.literal('added-not-run'), files: v.array(text) }),
  v.object({ kind: v.literal('empty-update') }),
  /** Next has built `pages/_document` again, and has asked for no reload. */
  v.object({ kind: v.literal('document-kept') }),
  v.object({ kind: v.literal('compile-error'), message: text }),
  /** `answer` completes "was answered with". */
  v.object({ kind: v.literal('update-not-found'), url: text, answer: text, publicPath: text }),

  // The page reloaded.
  v.object({ kind: v.literal('dependencies-bundled'), packages: v.array(text) }),
  /** `delay` is the milliseconds since the save in `changed`, if there was one. */
  v.object({
    kind: v.literal('plugin'),
    plugin: maybeText,
    package: maybeText,
    delay: v.nullable(v.number()),
  }),
  /**
   * Vite's server asked for it, and there is no plugin of ours to say why. `file` tells of the file that it names; `packages` are
   * dependencies that the page had just asked for, for the first time.
   */
  v.object({
    kind: v.literal('asked-by-vite'),
    file: v.picklist(['none', 'not-loaded', 'accepted']),
    packages: v.array(text),
  }),
  /** `because` is a clause. */
  v.object({ kind: v.literal('framework-reload'), framework: text, because: text }),
  v.object({ kind: v.literal('config-file'), restarts: v.boolean() }),
  v.object({ kind: v.literal('static-file'), file: text }),
  /** No page has loaded the file, but a stylesheet is built from it. */
  v.object({ kind: v.literal('stylesheet-source'), stylesheet: text }),
  /** `cycle` starts and ends with the module that accepted. */
  v.object({ kind: v.literal('failed-in-cycle'), cycle: v.array(text), error: text }),
  /** `restarted` is null until the next page has seen whether the server is still `server`. */
  v.object({ kind: v.literal('socket-lost'), server: maybeText, restarted: v.nullable(v.boolean()) }),
  /** How the server's bundle differs from the page's, where that rules an update out. */
  v.object({
    kind: v.literal('bundle-changed'),
    bare: v.array(text),
    removed: v.array(text),
    json: v.array(text),
  }),
  v.object({
    kind: v.literal('script'),
    caller: text,
    location: v.nullable(CodeLocationSchema),
  }),
  v.object({ kind: v.literal('browser') }),
]);
export type Cause = v.InferOutput<typeof CauseSchema>;
export type CauseOf<Kind extends Cause['kind']> = Extract<Cause, { kind: Kind }>;
