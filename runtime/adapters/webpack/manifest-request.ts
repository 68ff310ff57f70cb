import { describeThrown } from '../../agent/page/describe-thrown.ts';
import type { Cause } from '../../model/records/cause.ts';
import { fetchBuildReport } from './build-report.ts';
import type { BuildReport, WebpackHandle } from './protocol.ts';

export const RESTARTED: Cause = { kind: 'socket-lost', server: null, restarted: true };

/** Each check for an update starts with a request for its manifest. The plugin's report is fetched beside it. */
export class ManifestRequest {
  report: Promise<BuildReport | undefined> = Promise.resolve(undefined);
  private url = '';

  constructor(
    private readonly handle: WebpackHandle,
    /** For any answer but a manifest or a 404. */
    onFailure: (cause: Cause) => void,
  ) {
    const { require } = handle;
    const { hmrM: download } = require;
    if (!download) return;
    require.hmrM = () => {
      this.url = new URL(require.p + (require.hmrF?.() ?? ''), document.baseURI).href;
      const manifest = download();
      this.report = fetchBuildReport(handle);
      manifest.catch((error) => onFailure(this.notFound(describeFailure(error))));
      return manifest;
    };
  }

  /** The manifest got 404. Only a server that answers, and does not know the page's build, shows a restart. */
  async explainMissing(): Promise<Cause> {
    const report = await this.report;
    const isUnknown = report && !report.builds.some(({ hash }) => hash === this.handle.require.h());
    return isUnknown ? RESTARTED : this.notFound('got 404');
  }

  private notFound(answer: string): Cause {
    return { kind: 'update-not-found', url: this.url, answer, publicPath: this.handle.require.p };
  }
}

function describeFailure(error: unknown): string {
  return error instanceof SyntaxError
    ? 'was answered with something other than JSON'
    : `failed (${describeThrown(error).message})`;
}
