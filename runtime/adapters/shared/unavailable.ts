import { type Feature, FeatureSchema, type RuntimeInfo } from '../../model/records/runtime-info.ts';

export const ALL_FEATURES: readonly Feature[] = FeatureSchema.options;

export function unavailable(features: readonly Feature[], reason: string): RuntimeInfo['unavailable'] {
  return Object.fromEntries(features.map((feature) => [feature, reason]));
}

/** A runtime of which only the reason why it cannot be inspected is known. */
export function closed(info: RuntimeInfo, reason: string): RuntimeInfo {
  return { ...info, unavailable: unavailable(ALL_FEATURES, reason) };
}
