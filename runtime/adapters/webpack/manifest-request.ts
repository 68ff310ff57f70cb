import { describeThrown } from '../../agent/page/describe-thrown.ts';
import type { Cause } from '../../model/records/cause.ts';
import { buildAfter, type BuildReports } from './build-report.ts';
import type { Bundle } from './bundle.ts';
import type { DevClient } from './dev-client.ts';
import type { Build, BuildReport, ReportedManifest } from './protocol.ts';
import { asOfBuild } from './update-files.ts';
import type { WebpackRequire } from './webpack-runtime.ts';

export const RESTARTED: Cause = { kind: 'socket-lost', server: null, restarted: true };

type Answer = Promise<ReportedManifest | undefined>;

/** Each check for an update starts with a request for its manifest. */
export class ManifestRequest {
  /** Of the runtime's latest check. */
  answer: Answer = Promise.resolve(undefined);
  private reporting?: Promise<BuildReport | undefined>;
  private url = '';
  private download: WebpackRequire['hmrM'];
  /** A request of ours that failed stands for the runtime's, so that the page has no failure more for it. */
  private failed?: { from: string; answer: Answer };

  constructor(
    private readonly bundle: Bundle,
    private readonly client: DevClient,
    private readonly reports: BuildReports,
    /** For any answer but a manifest or a 404. */
    private readonly onFailure: (cause: Cause) => void,
  ) {
    this.download = bundle.require.hmrM;
    if (!this.download) return;
    const check = (): Answer => this.check();
    // An update that changes the runtime assigns it again.
    Object.defineProperty(bundle.require, 'hmrM', {
      get: () => check,
      set: (next) => (this.download = next),
    });
  }

  /** Fetched once for a check, and only if its manifest does not say enough. */
  get report(): Promise<BuildReport | undefined> {
    return (this.reporting ??= this.reports.fetch());
  }

  /** What the plugin knows of the build that the update under way leads to. */
  async build(): Promise<Build | undefined> {
    const manifest = await this.answer.catch(() => undefined);
    if (manifest?.hotscope) return manifest.hotscope;
    const report = await this.report;
    return report && buildAfter(report, this.bundle.hash);
  }

  /** Asks ahead of the runtime; undefined for any failure. */
  async peek(from: string): Answer {
    const answer = asOfBuild(this.bundle, from, () => this.request());
    const manifest = await answer.catch(() => undefined);
    if (!manifest) this.failed = { from, answer };
    return manifest;
  }

  /** The manifest got 404. That shows a restart only with a server that does not know the page's build, or a lost socket. */
  async explainMissing(): Promise<Cause> {
    const report = await this.report;
    const isRestarted = report
      ? !report.builds.some(({ hash }) => hash === this.bundle.hash)
      : this.client.hasReconnected;
    return isRestarted ? RESTARTED : this.notFound('got 404');
  }

  private check(): Answer {
    const { bundle, failed } = this;
    this.failed = undefined;
    this.url = bundle.urlOf(bundle.require.hmrF?.() ?? '');
    this.answer = failed?.from === bundle.hash ? failed.answer : this.request();
    this.reporting = undefined;
    this.answer.catch((error) => this.onFailure(this.notFound(describeFailure(error))));
    return this.answer;
  }

  private async request(): Answer {
    const manifest = await this.download?.();
    if (manifest) this.bundle.hasAnswered = true;
    return manifest;
  }

  private notFound(answer: string): Cause {
    return { kind: 'update-not-found', url: this.url, answer, publicPath: this.bundle.require.p ?? '' };
  }
}

function describeFailure(error: unknown): string {
  return error instanceof SyntaxError
    ? 'was answered with something other than JSON'
    : `failed (${describeThrown(error).message})`;
}
