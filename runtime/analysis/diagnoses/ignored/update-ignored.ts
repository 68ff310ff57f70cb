import { npmPackageOf } from '../../../../common/npm-package.ts';
import type { PageFactOf } from '../../../model/records/page-fact.ts';
import type { UpdateRecord } from '../../../model/records/update-record.ts';
import type { RuntimeState } from '../../../model/state.ts';
import { factsOf, rerunBy, updatesAfter } from '../../facts.ts';
import { type Diagnosis, withCode } from '../diagnosis.ts';

const RELOAD = 'Reload the page.';

/** The server sent the save or knew of it, and the page neither took it nor reloaded. */
export const updateIgnored: Diagnosis = {
  code: 'update-ignored',
  inUpdate(update, runtime) {
    const fix = fixFor(update, runtime);
    if (update.outcome !== 'ignored' || fix === undefined) return [];
    const { changed, reason, cause } = update;
    const module = (cause?.kind === 'added-not-run' ? cause.files[0] : changed[0]) ?? null;
    const ranSince = updatesAfter(runtime, update).some((later) => rerunBy(later).includes(module ?? ''));
    return [
      {
        // A page may well fetch a picture or data again by itself.
        severity: cause?.kind === 'plain-file' && !/\.(css|m?js)$/.test(cause.path) ? 'warning' : 'error',
        module,
        message: reason,
        evidence: [`The page neither reloaded nor took the new ${module ?? 'file'}.`],
        fix,
        holds: !ranSince,
      },
    ];
  },
};

function fixFor({ cause, changed }: UpdateRecord, runtime: RuntimeState): string | undefined {
  switch (cause?.kind) {
    case 'added-not-run':
      return 'Reload the page to run it.';
    case 'empty-update':
    case 'document-kept':
      return RELOAD;
    case 'updates-off':
      return `${RELOAD} To get updates, take ${cause.setting} out of the config.`;
    case 'plain-file':
      return `${RELOAD} To get updates of a stylesheet or a script, move it out of the public folder and import it.`;
    case 'in-worker':
      return 'Reload the page, or start the worker again.';
    case 'same-output':
      return fixForPackage(npmPackageOf(changed[0] ?? ''));
    case 'lost-in-cycle':
      return `${RELOAD} To have such saves reload by themselves, let no module import the entry.`;
    case 'client-ignores':
      return fixForClient(factsOf(runtime, 'client-never-reloads')[0]);
    default:
      return undefined;
  }
}

/** webpack takes a package for unchanged as long as its version is. */
function fixForPackage(name: string | null): string | undefined {
  if (name === null) return undefined;
  const pattern = ['node_modules', ...name.split('/'), ''].join('[\\\\/]').replace(/[^\w@[\]\\/-]/g, '\\$&');
  return withCode(
    `To have webpack read ${name} again when it is edited, add to its config:`,
    `snapshot: { unmanagedPaths: [/${pattern}/] }`,
  );
}

function fixForClient(fact: PageFactOf<'client-never-reloads'> | undefined): string {
  if (!fact || fact.client === 'off') return RELOAD;
  const sentence = `${RELOAD} To have the client do that by itself, change its setting to:`;
  return withCode(
    sentence,
    fact.client === 'hot-only' ? 'devServer: { hot: true }' : "'webpack-hot-middleware/client?reload=true'",
  );
}
