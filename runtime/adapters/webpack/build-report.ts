import { ownFetch } from '../../agent/page/own-requests.ts';
import { codeLoads } from '../../agent/page/resource-log.ts';
import type { Trail } from '../../model/records/trail.ts';
import type { Bundle } from './bundle.ts';
import type { DevClient } from './dev-client.ts';
import type { Build, BuildReport } from './protocol.ts';

/** The server answers only when a build that is under way has finished. */
const PATIENCE_MS = 30_000;

/** Fetches the plugin's report on the server's latest build, where there is reason to expect an answer. */
export class BuildReports {
  private isMissing = false;

  constructor(
    private readonly bundle: Bundle,
    private readonly client: DevClient,
  ) {}

  /** Undefined without the plugin, and if the server is away. */
  async fetch(): Promise<BuildReport | undefined> {
    const { plugin } = this.bundle;
    if (!plugin || !this.isServed()) return undefined;
    try {
      const response = await ownFetch(this.bundle.urlOf(plugin.report), {
        cache: 'no-store',
        signal: AbortSignal.timeout(PATIENCE_MS),
      });
      this.isMissing = response.status === 404;
      return response.ok ? await response.json() : undefined;
    } catch {
      return undefined;
    }
  }

  /** The report lies beside the updates. Any server but a dev server may serve only a part of the output. */
  private isServed(): boolean {
    const { bundle, client } = this;
    if (this.isMissing || !(bundle.isHot || client.isPresent)) return false;
    const root = bundle.urlOf('');
    return bundle.hasAnswered || [...bundle.scripts, ...codeLoads.keys()].some((url) => url.startsWith(root));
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
