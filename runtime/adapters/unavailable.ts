import { type Feature, FeatureSchema, type RuntimeInfo } from '../model/runtime-info.ts';

/** The features that need hot module replacement. */
export const HOT_FEATURES: readonly Feature[] = [
  'updates',
  'force-accept',
  'force-decline',
  'hold',
  'rerun',
  'dispose-handlers',
  'run-dispose-handler',
  'leaks',
];

export const ALL_FEATURES: readonly Feature[] = FeatureSchema.options;

export const IN_PRODUCTION = 'This is a production build, which has no hot module replacement.';

export function unavailable(features: readonly Feature[], reason: string): RuntimeInfo['unavailable'] {
  return Object.fromEntries(features.map((feature) => [feature, reason]));
}
