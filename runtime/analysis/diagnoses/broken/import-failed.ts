import { list } from '../../../../common/format.ts';
import type { PageFactOf } from '../../../model/records/page-fact.ts';
import { factsOf } from '../../facts.ts';
import type { Diagnosis } from '../diagnosis.ts';

/** The browser names the module that was imported, not the file that failed, and never says that a deploy took it away. */
export const importFailed: Diagnosis = {
  code: 'import-failed',
  inPage(runtime) {
    const loads = factsOf(runtime, 'failed-load');
    const rejected = [...runtime.dynamic.values()].filter(({ state }) => state === 'failed');
    const [deploy] = factsOf(runtime, 'deploy-checked');
    const isOld = deploy !== undefined && deploy.changed.length > 0;
    const common = {
      severity: 'error',
      fix: isOld
        ? 'Reload the page. To spare other open tabs, keep the files of earlier deploys on the server for a while.'
        : null,
    } as const;
    const age = isOld ? ' This page is from an older deploy.' : '';
    const aboutDeploy = deploy ? [describeDeploy(deploy)] : [];

    if (loads.length > 0) {
      // A native page has no imports but these same loads.
      const imports = (runtime.info.kind === 'native' ? [] : rejected).map(
        ({ id, error }) => `The import of ${id} was rejected: ${error}`,
      );
      return loads.map((load) => ({
        ...common,
        module: null,
        subject: load.url,
        message: `${load.lazy ? 'The lazily loaded' : 'The script or stylesheet'} ${load.url} ${describeAnswer(load)}.${age}`,
        evidence: [`The browser recorded that it ${describeAnswer(load)}.`, ...imports, ...aboutDeploy],
      }));
    }
    return rejected.map(({ id, error, askedBy }) => ({
      ...common,
      module: id,
      message: `The import of ${id} failed: ${error}${age}`,
      evidence: [`It was asked for${askedBy.length > 0 ? ` by ${list(askedBy)}` : ''}.`, ...aboutDeploy],
    }));
  },
};

function describeAnswer({ status, isHtml }: PageFactOf<'failed-load'>): string {
  if (status === 0) return 'failed, with no status that the browser shows';
  return isHtml && status < 400
    ? `got status ${status} with an HTML page in place of code`
    : `got status ${status}`;
}

function describeDeploy({ changed }: PageFactOf<'deploy-checked'>): string {
  return changed.length > 0
    ? `Fetched again, the page has other code than it had when this tab loaded it: ${list(changed)}.`
    : 'Fetched again, the page names the same scripts, so nothing shows a newer deploy.';
}
