import { ownFetch } from '../../agent/page/resource-log.ts';
import type { Trail } from '../../model/records/trail.ts';
import type { Build, BuildReport, WebpackHandle } from './protocol.ts';

/** The server answers only when a build that is under way has finished. */
const PATIENCE_MS = 30_000;

/** The plugin's report on the server's latest build; undefined if the server is away. */
export async function fetchBuildReport({ require, report }: WebpackHandle): Promise<BuildReport | undefined> {
  try {
    const response = await ownFetch(require.p + report, {
      cache: 'no-store',
      signal: AbortSignal.timeout(PATIENCE_MS),
    });
    return response.ok ? await response.json() : undefined;
  } catch {
    return undefined;
  }
}

export function buildAfter({ builds }: BuildReport, hash: string): Build | undefined {
  return builds.findLast((_, index) => builds[index - 1]?.hash === hash);
}

/**
 * The files saved after one build and up to another; undefined if this server did not make both.
 * A server with several compilers announces their hashes joined into one.
 */
export function changedBetween({ builds }: BuildReport, from: string, to: string): string[] | undefined {
  const last = builds.findLastIndex(({ hash }) => to.includes(hash));
  const first = builds.findLastIndex(({ hash }, index) => index <= last && from.includes(hash));
  if (first === -1) return undefined;
  return [...new Set(builds.slice(first + 1, last + 1).flatMap(({ changed }) => changed))];
}

export function trailOf(build: Build | undefined, sent: number | undefined): Trail {
  return { saved: build?.savedAt, compiled: build?.compiledAt, sent };
}
