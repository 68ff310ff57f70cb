import { list } from '../../../../common/format.ts';
import type { RuntimeState } from '../../../model/state.ts';
import { observedIn } from '../../facts.ts';
import type { Diagnosis } from '../diagnosis.ts';

const EXTERNAL_REACT = /^\/\(external\)\/react/i;

/** New code can run without React ever hearing of it. The update is hot, and the screen shows the old component. */
export const staleComponent: Diagnosis = {
  code: 'stale-component',
  inUpdate: (update, runtime) =>
    observedIn(update, 'not-taken')
      .filter(({ what }) => what === 'component')
      .map(({ module, name }) => {
        const { evidence, fix } = narrow(module, runtime);
        return {
          severity: 'error',
          module,
          subject: name,
          message: `React still renders the old “${name}” of ${module}.`,
          evidence: [
            `${module} ran again and exports a new “${name}”, and the mounted tree holds the old one.`,
            evidence,
          ],
          fix,
        };
      }),
};

function narrow(module: string, { modules }: RuntimeState): { evidence: string; fix: string } {
  if (!modules.get(module)?.policySetBy)
    return {
      evidence: 'Fast Refresh has not accepted this module.',
      fix: `Have the Fast Refresh plugin cover ${module}, and take out any accept() of your own. Without Fast Refresh, only rendering the root again shows a new component.`,
    };
  const externals = [...modules.values()].map(({ id }) => id).filter((id) => EXTERNAL_REACT.test(id));
  if (externals.length > 0)
    return {
      evidence: `Fast Refresh accepted it, but React is not in the bundle: ${list(externals)}.`,
      fix: 'In development, take React out of externals, so that it loads after the refresh runtime and connects to it.',
    };
  return {
    evidence: 'Fast Refresh accepted it, and React did not replace it.',
    fix: 'Check whether React is a production build, and whether it loaded before the refresh runtime did, as from a second bundle.',
  };
}
