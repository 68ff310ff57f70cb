import type { TopBlocker } from '../../runtime/analysis/summary.ts';
import type { RuntimeKind } from '../../runtime/model/records/runtime-info.ts';
import type { SideEffectRecord } from '../../runtime/model/records/side-effect-record.ts';
import type { UpdateError } from '../../runtime/model/records/update-record.ts';

/** What `hotscope audit --json` prints. Fields may be added; one that changes raises `version`. */
export interface AuditReport {
  version: 1;
  url: string;
  /** No leaks, no throwers, and at least the share of hot modules that was asked for. */
  passed: boolean;
  /** From 0 to 1, over all runtimes. */
  hotShare: number;
  runtimes: RuntimeReport[];
}

export interface RuntimeReport {
  kind: RuntimeKind;
  label: string;
  frameUrl: string;
  appModules: number;
  hotModules: number;
  topBlockers: TopBlocker[];
  /** One for each line that leaks, however often it was run. */
  leaks: SideEffectRecord[];
  throwers: UpdateError[];
  /** What could not be checked, each with the reason. */
  skipped: string[];
}
