import { list } from '../../../../common/format.ts';
import type { PageFactOf } from '../../../model/records/page-fact.ts';
import type { RuntimeState } from '../../../model/state.ts';
import { factsOf } from '../../facts.ts';
import type { Diagnosis, Finding } from '../diagnosis.ts';

const OLDER_DEPLOY =
  'Reload the page. To spare other open tabs, keep the files of earlier deploys on the server for a while.';
const RELATIVE_PATH =
  "Make the build's public path absolute, such as '/': output.publicPath in webpack and Rspack, base in Vite.";

/** What these errors mean is fixed by the browser and by Vite. */
const FIXES: [RegExp, string][] = [
  [
    /Failed to resolve module specifier/,
    'A computed specifier is left to the browser, which knows neither aliases nor packages. Start it with ./ and end it with an extension, or use import.meta.glob.',
  ],
  [
    /Unknown variable dynamic import/,
    'In Vite, a variable in an import stands for one file name in one folder. For deeper ones, use import.meta.glob with **.',
  ],
];

/** The browser names the module that was imported, not the file that failed, and never says that a deploy took it away. */
export const importFailed: Diagnosis = {
  code: 'import-failed',
  inPage(runtime) {
    const [deploy] = factsOf(runtime, 'deploy-checked');
    const isOld = deploy !== undefined && deploy.changed.length > 0;
    const requests =
      [failedLoads, rejectedImports].map((find) => find(runtime)).find(({ length }) => length > 0) ?? [];
    return [...requests, ...uncaughtErrors(runtime)].map((finding) => ({
      ...finding,
      severity: 'error',
      message: finding.message + (isOld ? ' This page is from an older deploy.' : ''),
      evidence: [...finding.evidence, ...(deploy ? [describeDeploy(deploy)] : [])],
      fix: isOld ? OLDER_DEPLOY : finding.fix,
    }));
  },
};

type Failure = Omit<Finding, 'severity'>;

function failedLoads(runtime: RuntimeState): Failure[] {
  const imports = rejectedImports(runtime).map(({ message }) => message);
  return factsOf(runtime, 'failed-load').map((load) => ({
    module: null,
    subject: load.url,
    message: `${load.lazy ? 'The lazily loaded' : 'The script or stylesheet'} ${load.url} ${describeAnswer(load)}.`,
    evidence: [
      `The browser recorded that it ${describeAnswer(load)}.`,
      ...(load.belowRoute
        ? ["Its address is below the page's current route, from where no other script has loaded."]
        : []),
      ...imports,
    ],
    fix: load.belowRoute ? RELATIVE_PATH : null,
  }));
}

function rejectedImports({ dynamic, info }: RuntimeState): Failure[] {
  // A native page has no imports but its loads.
  const rejected =
    info.kind === 'native' ? [] : [...dynamic.values()].filter(({ state }) => state === 'failed');
  return rejected.map(({ id, error, askedBy }) => ({
    module: id,
    message: `The import of ${id} failed: ${error}`,
    evidence: [`It was asked for${askedBy.length > 0 ? ` by ${list(askedBy)}` : ''}.`],
    fix: null,
  }));
}

/** Nothing says which file holds the import, so any later update may have mended it. */
function uncaughtErrors(runtime: RuntimeState): Failure[] {
  const lastUpdate = [...runtime.updates.values()].findLast(
    ({ outcome }) => outcome === 'hot' || outcome === 'failed',
  );
  const rejections = [...runtime.dynamic.values()].map(({ error }) => error);
  return factsOf(runtime, 'import-error')
    .filter(
      ({ message, time }) =>
        !rejections.includes(message) && time > (lastUpdate?.time ?? 0) + (lastUpdate?.duration ?? 0),
    )
    .map(({ message }) => ({
      module: null,
      subject: message,
      message: `An import failed: ${message}`,
      evidence: ['The page left that error uncaught, or logged it.'],
      fix: FIXES.find(([pattern]) => pattern.test(message))?.[1] ?? null,
    }));
}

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
