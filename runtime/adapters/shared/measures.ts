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

/** FNV-1a. It only has to tell one version of a file from the next. */
export function hashOf(text: string): string {
  let hash = 0x811c9dc5;
  for (let index = 0; index < text.length; index++)
    hash = Math.imul(hash ^ text.charCodeAt(index), 0x01000193);
  return (hash >>> 0).toString(16).padStart(8, '0');
}
