import { list } from '../../../common/format.ts';
import type { AdapterHost } from '../../agent/host.ts';
import type { Feature, RuntimeInfo } from '../../model/records/runtime-info.ts';
import { unavailable } from '../shared/unavailable.ts';

/** Which features this Meteor lacks, and why. Each joins in when the package that it needs has run. */
export class Status {
  private readonly reasons: RuntimeInfo['unavailable'] = {};

  constructor(private readonly host: AdapterHost) {}

  disable(features: readonly Feature[], reason: string): void {
    Object.assign(this.reasons, unavailable(features, reason));
    this.publish();
  }

  enable(features: readonly Feature[]): void {
    for (const feature of features) delete this.reasons[feature];
    this.publish();
  }

  /** Disables `features` if any internals are missing, and returns whether none is. */
  require(features: readonly Feature[], missing: string[]): boolean {
    if (missing.length > 0) this.disable(features, explainMissing(missing));
    return missing.length === 0;
  }

  private publish(): void {
    this.host.status.update({ unavailable: { ...this.reasons } });
  }
}

export function explainMissing(missing: string[]): string {
  return `This Meteor has no ${list(missing)} of the shape that Hotscope knows.`;
}
