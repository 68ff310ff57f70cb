import * as v from 'valibot';
import { CodeLocationSchema } from './code-location.ts';

const text = v.string();

export const StaleExportSchema = v.object({
  name: text,
  role: v.picklist(['value', 'context', 'store']),
  /** `identity` is another object or function, of which nothing shows that it differs otherwise. */
  differs: v.picklist(['content', 'identity']),
  /** Both only for a number or a boolean: text may be a secret, and recordings are shared. */
  was: v.optional(text),
  is: v.optional(text),
});
export type StaleExport = v.InferOutput<typeof StaleExportSchema>;

export const RemountReasonSchema = v.picklist([
  'unnamed',
  'class',
  'hooks-changed',
  'context-created-again',
  'moved',
  'not-preserved',
  'script-ran-again',
  'app-mounted-again',
  'always',
]);
export type RemountReason = v.InferOutput<typeof RemountReasonSchema>;

/** What was seen in the page while an update was applied, or just after. `delay` is in milliseconds from its start. */
export const ObservationSchema = v.variant('kind', [
  v.object({
    kind: v.literal('error'),
    how: v.picklist(['uncaught', 'rejected', 'logged']),
    message: text,
    location: v.nullable(CodeLocationSchema),
    delay: v.number(),
  }),
  v.object({ kind: v.literal('failed-request'), url: text, status: v.number(), isCode: v.boolean() }),
  /** The page showed something before, and shows nothing now. */
  v.object({ kind: v.literal('blank') }),
  /** `importer`, in its run `importerRuns`, holds exports of a replaced instance of `module`. */
  v.object({
    kind: v.literal('stale-exports'),
    module: text,
    importer: text,
    importerRuns: v.number(),
    /** False if it takes the whole namespace, so that it may never read these. */
    byName: v.boolean(),
    exports: v.array(StaleExportSchema),
  }),
  /** A library or the browser still has what the old code gave it. `name` is the export, the tag or the file. */
  v.object({
    kind: v.literal('not-taken'),
    what: v.picklist(['component', 'pinia-store', 'pinia-state', 'element', 'stylesheet', 'worker']),
    module: text,
    name: text,
  }),
  /** A re-run module listened for an event of the page's load. */
  v.object({ kind: v.literal('load-missed'), module: text, event: text }),
  /** An export that holds state was made anew. With `byCycle`, the update had not travelled through its module. */
  v.object({ kind: v.literal('store-created'), module: text, name: text, byCycle: v.boolean() }),
  /** A module whose code calls `createContext` ran again. */
  v.object({ kind: v.literal('context-created'), module: text, importersNotRerun: v.array(text) }),
  /** It had a provider above it before the update, and has none now. */
  v.object({ kind: v.literal('provider-lost'), component: text }),
  v.object({ kind: v.literal('second-root'), library: text, container: text, module: v.nullable(text) }),
  v.object({
    kind: v.literal('remounted'),
    library: text,
    component: text,
    module: v.nullable(text),
    reason: RemountReasonSchema,
    /** Such as the hooks before and after. */
    detail: v.nullable(text),
    /** The components with state that went with it. */
    inside: v.array(text),
  }),
]);
export type Observation = v.InferOutput<typeof ObservationSchema>;
export type ObservationOf<Kind extends Observation['kind']> = Extract<Observation, { kind: Kind }>;
