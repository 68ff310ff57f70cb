import { statSync } from 'node:fs';

/** A file that was moved into place keeps a time from long before. */
const MOST_WATCHER_LAG_MS = 5000;

/** Undefined for a file that is gone, and for a folder. */
export function modifiedAt(file: string): number | undefined {
  try {
    const stats = statSync(file);
    return stats.isFile() ? stats.mtimeMs : undefined;
  } catch {
    return undefined;
  }
}

/** When a file was saved, for a save that was noticed at `noticedAt`. */
export function saveTimeOf(file: string, noticedAt: number): number {
  const time = Math.floor(modifiedAt(file) ?? 0);
  return time <= noticedAt && noticedAt - time < MOST_WATCHER_LAG_MS ? time : noticedAt;
}
