import * as v from 'valibot';

/** A module or chunk that `import()` can load, fetched or not. */
export const DynamicRecordSchema = v.object({
  id: v.string(),
  hash: v.string(),
  size: v.nullable(v.number()),
  /** `network` and `cache` say where this page got it from; `loaded` that it had it before the agent came. */
  state: v.picklist(['not-fetched', 'loading', 'network', 'cache', 'loaded', 'failed']),
  /** Whether the cache holds this hash now. */
  cached: v.boolean(),
  askedBy: v.array(v.string()),
  error: v.nullable(v.string()),
});
export type DynamicRecord = v.InferOutput<typeof DynamicRecordSchema>;

/** One trip to the network, or one batch of cache hits. */
export const RequestRecordSchema = v.object({
  id: v.number(),
  time: v.number(),
  duration: v.number(),
  source: v.picklist(['network', 'cache']),
  modules: v.array(v.string()),
  bytes: v.number(),
  askedBy: v.array(v.string()),
  error: v.nullable(v.string()),
});
export type RequestRecord = v.InferOutput<typeof RequestRecordSchema>;

export const CacheEntrySchema = v.object({
  hash: v.string(),
  size: v.number(),
  /** The module that has this hash now; null makes the entry stale. */
  module: v.nullable(v.string()),
  /** What the last verification found. */
  verdict: v.picklist(['unchecked', 'intact', 'poisoned']),
});
export type CacheEntry = v.InferOutput<typeof CacheEntrySchema>;
