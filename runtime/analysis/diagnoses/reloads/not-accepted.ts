import { list } from '../../../../common/format.ts';
import { FAST_REFRESH, REFRESH_RUNTIME } from '../../../model/fast-refresh.ts';
import type { RuntimeKind } from '../../../model/records/runtime-info.ts';
import type { RuntimeState } from '../../../model/state.ts';
import { acceptCode } from '../../hot-code.ts';
import { explainRegistration, type Hazard } from '../../rerun-safety.ts';
import { predictSave } from '../../rules/index.ts';
import { type AcceptPlace, acceptPlaces } from '../../suggestions.ts';
import { type Diagnosis, withCode } from '../diagnosis.ts';
import { startAtOnce } from '../stale/load-event-missed.ts';

const REFRESH_PLUGINS: Partial<Record<RuntimeKind, string>> = {
  vite: '@vitejs/plugin-react',
  webpack: '@pmmmwh/react-refresh-webpack-plugin',
  rspack: '@rspack/plugin-react-refresh',
  meteor: 'the package react-fast-refresh',
};

/** The usual reload: no module on the way accepts. One line cures it where that is safe, and breaks the app where it is not. */
export const notAccepted: Diagnosis = {
  code: 'not-accepted',
  outlivesReload: true,
  inUpdate({ outcome, trigger, changed, blockers, cause, reason }, runtime) {
    if (outcome !== 'reload' || trigger !== 'save' || cause || blockers.length === 0) return [];
    // By today's graph, so that the advice is gone once it has been followed.
    const prediction = predictSave(runtime, changed);
    const places = acceptPlaces(runtime, changed, prediction);
    const best = places.toSorted((a, b) => effort(a.module, a.hazard) - effort(b.module, b.hazard))[0];
    const isRefreshRefusal = prediction.blockers[0]?.chain.some(
      (id) => runtime.modules.get(id)?.refreshRefuses,
    );
    if (!best || isRefreshRefusal) return [];
    return [
      {
        severity: 'info',
        module: changed[0] ?? null,
        message: reason,
        evidence: [...new Set(places.flatMap((place) => describePlace(place, runtime)))].concat(
          best.hazard
            ? []
            : `Nothing that an accept() in ${best.module} would re-run was seen to start or register anything.`,
        ),
        fix: fixFor(best.module, best.hazard, runtime),
        holds: true,
      },
    ];
  },
};

/** The least that the user would have to change comes first. */
function effort(place: string, hazard: Hazard | undefined): number {
  if (!hazard) return 0;
  if (hazard.kind === 'registration' && ['piles-up', 'waits'].includes(hazard.registration.again)) return 1;
  if (hazard.kind === 'effects') return hazard.module === place ? 2 : 3;
  return hazard.kind === 'registration' ? 4 : 5;
}

function describePlace({ module, hazard }: AcceptPlace, { modules }: RuntimeState): string[] {
  const warnings = modules.get(module)?.warnings ?? [];
  return [...warnings.map((warning) => `${module}: ${warning}`), ...(hazard ? [describe(hazard)] : [])];
}

function describe(hazard: Hazard): string {
  switch (hazard.kind) {
    case 'registration':
      return explainRegistration(hazard.module, hazard.registration);
    case 'effects':
      return `${hazard.module} keeps running: ${list(hazard.effects)}.`;
    case 'exports':
      return `The importers of ${hazard.module} would keep its old ${list(hazard.exports)}.`;
  }
}

function fixFor(place: string, hazard: Hazard | undefined, runtime: RuntimeState): string {
  if (!hazard) return withCode(`Accept updates in ${place}:`, acceptCode(runtime.info, place));
  const { module } = hazard;
  if (hazard.kind === 'effects')
    return `First give ${module} a dispose handler that ends what it starts; its details in Modules list each thing under Holds. An accept() is suggested once that is safe.`;
  if (hazard.kind === 'exports')
    return `Move the code that uses ${list(hazard.exports)} into a module that exports nothing, and accept updates there.`;
  switch (hazard.registration.again) {
    case 'piles-up':
      return withCode(
        `Import Template in ${module}, and export nothing from it. blaze-hot then accepts its updates, and takes the old handlers off:`,
        "import { Template } from 'meteor/templating';",
      );
    case 'waits':
      return startAtOnce(module);
    case 'second-root':
      return (
        addFastRefresh(runtime) ??
        `Let ${module} only start the app. Move what you edit into a component in a file of its own, which is updated in place.`
      );
    default:
      return `Leave this a reload: ${module} cannot run twice in one page.`;
  }
}

function addFastRefresh({ info, modules }: RuntimeState): string | undefined {
  const plugin = REFRESH_PLUGINS[info.kind];
  const hasIt = [...modules.values()].some(
    ({ id, policySetBy }) => policySetBy === FAST_REFRESH || REFRESH_RUNTIME.test(id),
  );
  return plugin && !hasIt
    ? `No module of React Fast Refresh is in this page. Add ${plugin}, which updates components in place.`
    : undefined;
}
