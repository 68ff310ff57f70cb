import * as v from 'valibot';
import { CauseSchema } from './cause.ts';
import { CodeLocationSchema } from './code-location.ts';
import { ObservationSchema } from './observation.ts';
import { TrailSchema } from './trail.ts';

/** What a save can be predicted to do. An `ignored` one neither updates nor reloads the page. */
const PredictedOutcomeSchema = v.picklist(['hot', 'reload', 'ignored']);
export type PredictedOutcome = v.InferOutput<typeof PredictedOutcomeSchema>;

/** One reason why an update cannot be hot. */
export const BlockerSchema = v.object({
  /** From a changed module up through its importers to the module that blocks. */
  chain: v.array(v.string()),
  /** Only Meteor refuses a module that is `revisited` through a diamond or a cycle, or is `unimported`. */
  cause: v.picklist(['entry', 'declined', 'forced-decline', 'revisited', 'unimported', 'not-updatable']),
});
export type Blocker = v.InferOutput<typeof BlockerSchema>;

/** A module where `accept()` would make an update hot, and do no harm. */
export const SuggestionSchema = v.object({
  module: v.string(),
  /** Exports of which its importers would keep the old values. Only an older recording has any. */
  staleExports: v.array(v.string()),
});
export type Suggestion = v.InferOutput<typeof SuggestionSchema>;

export const UpdateStepSchema = v.object({
  action: v.picklist(['dispose', 'run']),
  module: v.string(),
  /** Milliseconds of its own, without its imports. */
  duration: v.number(),
  /** It is known to have run, but not from when until when. `duration` then says nothing. */
  untimed: v.optional(v.literal(true)),
});
export type UpdateStep = v.InferOutput<typeof UpdateStepSchema>;

export const UpdateErrorSchema = v.object({
  action: v.picklist(['fetch', 'dispose', 'run']),
  module: v.string(),
  message: v.string(),
  location: v.nullable(CodeLocationSchema),
});
export type UpdateError = v.InferOutput<typeof UpdateErrorSchema>;

const InvalidationSchema = v.object({ module: v.string(), message: v.optional(v.string()) });
export type Invalidation = v.InferOutput<typeof InvalidationSchema>;

/** An update or a reload. It explains itself, because it outlives the graph that it happened in. */
export const UpdateRecordSchema = v.object({
  /** Rises with each update of a runtime, across reloads too. */
  id: v.number(),
  /** When it arrived, in milliseconds since the epoch. */
  time: v.number(),
  trigger: v.picklist(['save', 'rerun', 'user', 'server']),
  changed: v.array(v.string()),
  outcome: v.picklist([...PredictedOutcomeSchema.options, 'failed', 'held']),
  /** What a held update would do if it were applied now. */
  expected: v.nullable(PredictedOutcomeSchema),
  duration: v.nullable(v.number()),
  /** Why it had this outcome, in one sentence. */
  reason: v.string(),
  blockers: v.array(BlockerSchema),
  /** The modules at which it stopped. */
  boundaries: v.array(v.string()),
  /** The edges that it travelled, each as [module, importer], nearest first. */
  path: v.array(v.tuple([v.string(), v.string()])),
  steps: v.array(UpdateStepSchema),
  errors: v.array(UpdateErrorSchema),
  suggestions: v.array(SuggestionSchema),
  trail: v.optional(TrailSchema),
  cause: v.optional(CauseSchema),
  /** The modules that called `invalidate()`, each with the message that it gave. */
  invalidations: v.optional(v.array(InvalidationSchema)),
  observed: v.optional(v.array(ObservationSchema)),
  /** What the import graph had predicted, if that was something else. */
  predicted: v.optional(PredictedOutcomeSchema),
  /** Of a reload: the id of the update that had just been applied. */
  follows: v.optional(v.number()),
  /** Of a reload, until the page that it brings has started. */
  awaitsPage: v.optional(v.literal(true)),
});
export type UpdateRecord = v.InferOutput<typeof UpdateRecordSchema>;

/** `reloads` holds from the first update that would reload the page. */
export const HoldModeSchema = v.picklist(['off', 'all', 'reloads']);
export type HoldMode = v.InferOutput<typeof HoldModeSchema>;
