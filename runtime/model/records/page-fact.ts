import * as v from 'valibot';
import { UnwatchedSchema } from './unwatched.ts';

const text = v.string();

/** Something that holds for the page now, and belongs to no one update. */
export const PageFactSchema = v.variant('kind', [
  /** No socket to the dev server has ever opened. `pending` if it has not closed either. */
  v.object({ kind: v.literal('socket-refused'), url: text, codeFrom: text, pending: v.boolean() }),
  /** The page has a hot runtime, and has opened no socket or event stream that could tell it of a save. */
  v.object({ kind: v.literal('no-connection') }),
  /** The server still serves what it compiled before a save that its watcher did not report. */
  v.object({ kind: v.literal('missed-save'), module: text, unwatched: v.nullable(UnwatchedSchema) }),
  /** The dev server's client never reloads the page for an update that it cannot apply. */
  v.object({
    kind: v.literal('client-never-reloads'),
    client: v.picklist(['hot-middleware', 'hot-only', 'off']),
  }),
  /** A framework will answer any update with a reload. `because` is a clause. */
  v.object({ kind: v.literal('reloads-on-any-update'), framework: text, because: text }),
  v.object({ kind: v.literal('shared-update-global'), name: text, sameBuild: v.boolean() }),
  /** A module ran again outside any update, under another address. */
  v.object({
    kind: v.literal('second-address'),
    module: text,
    addresses: v.array(text),
    inHtml: v.boolean(),
  }),
  v.object({
    kind: v.literal('failed-load'),
    url: text,
    /** Zero if no answer came, or if the browser hides it. */
    status: v.number(),
    isHtml: v.boolean(),
    /** Whether it was asked for after the page had loaded. */
    lazy: v.boolean(),
    /** Whether its address is below the page's current route, from where no other script has loaded. */
    belowRoute: v.boolean(),
  }),
  /** An error that only a failed `import()` has. `time` is in milliseconds since the epoch. */
  v.object({ kind: v.literal('import-error'), message: text, time: v.number() }),
  /** The page's address was fetched again. `changed` are the scripts in which it differs from this page. */
  v.object({ kind: v.literal('deploy-checked'), changed: v.array(text) }),
]);
export type PageFact = v.InferOutput<typeof PageFactSchema>;
export type PageFactOf<Kind extends PageFact['kind']> = Extract<PageFact, { kind: Kind }>;
