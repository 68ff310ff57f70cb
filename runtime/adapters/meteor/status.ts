import type { AdapterHost } from '../../agent/adapter.ts';
import { list } from '../../analysis/explain.ts';
import type { Feature, Notice, RuntimeInfo } from '../../model/runtime-info.ts';
import { unavailable } from '../unavailable.ts';

/** What the panel is told about this Meteor: which features it lacks and why, and what the user should know. */
export class Status {
  private readonly reasons: RuntimeInfo['unavailable'] = {};
  private readonly notices = new Map<string, Notice>();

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

  /** Replaces the notice that was given under this key. */
  notify(key: string, notice: Notice | undefined): void {
    if (notice?.text === this.notices.get(key)?.text) return;
    if (notice) this.notices.set(key, notice);
    else this.notices.delete(key);
    this.publish();
  }

  private publish(): void {
    this.host.updateInfo({ unavailable: { ...this.reasons }, notices: [...this.notices.values()] });
  }
}

export function explainMissing(missing: string[]): string {
  return `This Meteor has no ${list(missing)} of the shape that Hotscope knows.`;
}
