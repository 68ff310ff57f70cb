import { endOf } from '../../runtime/analysis/import-chains.ts';
import type { RequestRecord } from '../../runtime/model/records/dynamic-record.ts';

/** A pause that is longer is left out, or else two clicks a minute apart would make every bar a dot. */
const LONGEST_PAUSE_MS = 1000;
/** What is drawn of a pause, as a share of all the time that is kept. */
const PAUSE_SHARE = 0.04;

export interface TimeAxis {
  /** From 0 to 100, for a time within some request. */
  percentAt(time: number): number;
  /** Where a pause is left out, in percent. */
  breaks: number[];
}

/** `requests` are in the order of their starts. */
export function timeAxisOf(requests: readonly RequestRecord[]): TimeAxis {
  const bursts: { start: number; end: number; offset: number }[] = [];
  for (const request of requests) {
    const last = bursts.at(-1);
    if (last && request.time <= last.end + LONGEST_PAUSE_MS) last.end = Math.max(last.end, endOf(request));
    else bursts.push({ start: request.time, end: endOf(request), offset: 0 });
  }
  const busy = bursts.reduce((total, { start, end }) => total + end - start, 0) || 1;
  const pause = busy * Math.min(PAUSE_SHARE, 0.5 / bursts.length);
  let length = -pause;
  for (const burst of bursts) {
    burst.offset = length + pause;
    length = burst.offset + burst.end - burst.start;
  }
  const percentOf = (offset: number): number => (100 * offset) / (length || 1);
  return {
    percentAt(time) {
      const { start = time, offset = 0 } = bursts.findLast((burst) => burst.start <= time) ?? {};
      return percentOf(offset + time - start);
    },
    breaks: bursts.slice(1).map(({ offset }) => percentOf(offset - pause / 2)),
  };
}
