import type { Cut } from '../../runtime/analysis/hotspots/cuts.ts';
import type { Hotspot } from '../../runtime/analysis/hotspots/index.ts';
import type { TopBlocker } from '../../runtime/analysis/summary.ts';
import type { Problem } from '../../runtime/model/records/problem.ts';
import type { RuntimeKind } from '../../runtime/model/records/runtime-info.ts';
import type { SideEffectRecord } from '../../runtime/model/records/side-effect-record.ts';
import type { UpdateError } from '../../runtime/model/records/update-record.ts';

/** What `hotscope audit --json` prints. Fields may be added; one that changes raises `version`. */
export interface AuditReport {
  version: 1;
  /** The first of `urls`. */
  url: string;
  urls: string[];
  /** No leaks, no throwers, and at least the shares of hot and of loaded modules that were asked for.
   * With `--fail-on-problems`, also no problem that is an error. */
  passed: boolean;
  /** From 0 to 1, over all runtimes. */
  hotShare: number;
  /** Over all pages. */
  coverage: Coverage;
  /** One for each runtime of each page. */
  runtimes: RuntimeReport[];
}

/** How much of the app's own modules the audit has seen. */
export interface Coverage {
  /** Those that were loaded, and those that the runtime knows of. What only an unloaded module imports may be unknown. */
  known: number;
  loaded: number;
  /** Those that the audit re-ran, which are the hot ones. Only these are checked. */
  rerun: number;
  notLoaded: string[];
}

export interface RuntimeReport {
  kind: RuntimeKind;
  label: string;
  /** The address that was asked for. */
  url: string;
  /** Where the page, or its frame, ended up. */
  frameUrl: string;
  coverage: Coverage;
  appModules: number;
  hotModules: number;
  topBlockers: TopBlocker[];
  /** The imports without which the most saves would be hot, most first. */
  cuts: Cut[];
  /** The barrels and cycles that make one save re-run the most modules. */
  wideReruns: Exclude<Hotspot, { kind: 'cut' }>[];
  /** One for each line that leaks, however often it was run, and under the first page that showed it. */
  leaks: SideEffectRecord[];
  throwers: UpdateError[];
  /** Those of the page as it had loaded, and those that the re-runs showed. */
  problems: Problem[];
  /** What could not be checked, each with the reason. */
  skipped: string[];
}

/** How many of the problems are errors. */
export function errorsAmong(runtimes: RuntimeReport[]): number {
  return runtimes.flatMap(({ problems }) => problems).filter(({ severity }) => severity === 'error').length;
}
