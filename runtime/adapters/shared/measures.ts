import { natives } from '../../agent/page/natives.ts';
import type { RequestRecord } from '../../model/records/dynamic-record.ts';

let lastRequestId = 0;

/** Numbers and times a request that has just ended. `startedAt` is on the clock of `performance.now()`. */
export function timeRequest(startedAt: number): Pick<RequestRecord, 'id' | 'time' | 'duration'> {
  return {
    id: ++lastRequestId,
    time: performance.timeOrigin + startedAt,
    duration: natives.now() - startedAt,
  };
}

export function bytesOf(code: string): number {
  return new TextEncoder().encode(code).length;
}
