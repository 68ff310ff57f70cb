import * as v from 'valibot';
import { PageFactSchema } from './page-fact.ts';

/** The features that need hot module replacement. */
export const HOT_FEATURES = [
  'updates',
  'force-accept',
  'force-decline',
  'hold',
  'rerun',
  'dispose-handlers',
  'run-dispose-handler',
  'leaks',
] as const;

export const DYNAMIC_FEATURES = ['dynamic', 'prefetch', 'cache', 'verify', 'source'] as const;

/** What an adapter may be unable to do. The panel disables the matching controls and says why. */
export const FeatureSchema = v.picklist(['modules', ...HOT_FEATURES, ...DYNAMIC_FEATURES]);
export type Feature = v.InferOutput<typeof FeatureSchema>;

/** Advice that an adapter wants shown on one tab, with code to copy if code would help. */
export const NoticeSchema = v.object({
  topic: v.picklist(['modules', 'updates', 'dynamic', 'cleanup']),
  text: v.string(),
  code: v.optional(v.string()),
});
export type Notice = v.InferOutput<typeof NoticeSchema>;

export const RuntimeKindSchema = v.picklist([
  'hotscope',
  'meteor',
  'rspack',
  'webpack',
  'vite',
  'turbopack',
  'native',
]);
export type RuntimeKind = v.InferOutput<typeof RuntimeKindSchema>;

export const RuntimeInfoSchema = v.object({
  /** Unique in its frame and the same after a reload: the kind, unless a page has two of a kind. */
  id: v.string(),
  kind: RuntimeKindSchema,
  /** For people, such as "Meteor 3.0.4". */
  label: v.string(),
  mode: v.picklist(['development', 'production']),
  /** The propagation rule that predicts its updates: a key of `RULES` in the analysis. */
  rule: v.string(),
  /** How its modules reach their hot API, for the code that we suggest. */
  hotApi: v.picklist(['module.hot', 'import.meta.hot', 'import.meta.webpackHot', 'import.meta.turbopackHot']),
  /** The state of its link to the dev server; null if it has none. */
  server: v.nullable(v.picklist(['connected', 'disconnected'])),
  /** Whether the app is known to be still starting, as in a top-level await. */
  starting: v.optional(v.boolean()),
  /** Why the dev server cannot compile the latest save, so that the page runs older code. */
  compileError: v.optional(v.string()),
  /** Each feature that it lacks, with the reason as a sentence. */
  unavailable: v.record(FeatureSchema, v.optional(v.string())),
  /** Whether a subscription is seen only from a module's second run on. */
  missesFirstSubscriptions: v.optional(v.boolean()),
  notices: v.array(NoticeSchema),
  facts: v.optional(v.array(PageFactSchema)),
  /** Where this page starts in the history: the id of its first update, and of the reload that brought it. */
  page: v.optional(v.object({ firstUpdate: v.number(), broughtBy: v.nullable(v.number()) })),
});
export type RuntimeInfo = v.InferOutput<typeof RuntimeInfoSchema>;
