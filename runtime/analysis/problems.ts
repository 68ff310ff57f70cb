import { type Problem, SEVERITIES } from '../model/records/problem.ts';
import type { UpdateRecord } from '../model/records/update-record.ts';
import type { RuntimeState } from '../model/state.ts';
import type { Diagnosis, Finding } from './diagnoses/diagnosis.ts';
import { DIAGNOSES } from './diagnoses/index.ts';
import { rerunBy, updatesAfter } from './facts.ts';

/** A diagnosis that names the cause of an error, and quotes it, makes the bare error a repeat. */
const BARE_ERROR = 'error-after-update';
const EXPLAINS_ERRORS = new Set(['context-created-again', 'second-root']);

const RELOADED_SINCE = 'The page has reloaded since.';

interface Found {
  diagnosis: Diagnosis;
  finding: Finding;
  update?: UpdateRecord;
}

const known = new WeakMap<RuntimeState, { revision: number; problems: Problem[] }>();

/** The troubles that are not mended yet: each once, and the worst first. */
export function problemsOf(runtime: RuntimeState): Problem[] {
  const last = known.get(runtime);
  if (last?.revision === runtime.revision) return last.problems;
  const inPage = DIAGNOSES.flatMap((diagnosis) =>
    (diagnosis.inPage?.(runtime) ?? []).map((finding): Found => ({ diagnosis, finding })),
  );
  // A later finding of the same trouble takes the place of an earlier one.
  const distinct = new Map(
    [...fromLastPage(runtime), ...fromThisPage(runtime), ...inPage].map((found) => [keyOf(found), found]),
  );
  const problems = worstFirst([...distinct.values()]);
  known.set(runtime, { revision: runtime.revision, problems });
  return problems;
}

/** What one update showed, mended since or not. */
export function problemsOfUpdate(runtime: RuntimeState, update: UpdateRecord): Problem[] {
  return worstFirst(diagnose(runtime, update));
}

function diagnose(runtime: RuntimeState, update: UpdateRecord): Found[] {
  const found = DIAGNOSES.flatMap((diagnosis) =>
    (diagnosis.inUpdate?.(update, runtime) ?? []).map((finding) => ({ diagnosis, finding, update })),
  );
  const isExplained = found.some(({ diagnosis }) => EXPLAINS_ERRORS.has(diagnosis.code));
  return isExplained ? found.filter(({ diagnosis }) => diagnosis.code !== BARE_ERROR) : found;
}

function fromThisPage(runtime: RuntimeState): Found[] {
  const { page } = runtime.info;
  const all = [...runtime.updates.values()];
  // An older recording does not say where its page starts.
  const first = page?.firstUpdate ?? all.findLast(({ outcome }) => outcome === 'reload')?.id ?? 0;
  return all
    .filter(({ id }) => id >= first)
    .flatMap((update) => diagnose(runtime, update))
    .filter((found) => stillHolds(runtime, found));
}

/** A cause is not lost to the reload that follows it, though that has given the page a fresh start. */
function fromLastPage(runtime: RuntimeState): Found[] {
  const reload = runtime.updates.get(runtime.info.page?.broughtBy ?? -1);
  const updates = [runtime.updates.get(reload?.follows ?? -1), reload].filter((each) => each !== undefined);
  return updates
    .flatMap((update) => diagnose(runtime, update))
    .filter((found) => found.diagnosis.outlivesReload && stillHolds(runtime, found))
    .map((found) => {
      const { severity, evidence } = found.finding;
      if (severity !== 'error') return found;
      return {
        ...found,
        finding: { ...found.finding, severity: 'warning', evidence: [...evidence, RELOADED_SINCE] },
      };
    });
}

function stillHolds(runtime: RuntimeState, { finding, update }: Found): boolean {
  if (finding.holds !== undefined || !update) return finding.holds ?? true;
  const involved = new Set([finding.module, finding.location?.file, ...update.changed]);
  return !updatesAfter(runtime, update).some(
    (later) =>
      later.follows !== update.id &&
      later.outcome !== 'ignored' &&
      [...later.changed, ...rerunBy(later)].some((id) => involved.has(id)),
  );
}

function keyOf({ diagnosis, finding }: Found): string {
  return JSON.stringify([diagnosis.code, finding.module, finding.subject]);
}

function worstFirst(found: Found[]): Problem[] {
  const rank = ({ finding, diagnosis }: Found): number =>
    SEVERITIES.indexOf(finding.severity) * DIAGNOSES.length + DIAGNOSES.indexOf(diagnosis);
  return found.toSorted((a, b) => rank(a) - rank(b)).map(toProblem);
}

function toProblem({ diagnosis: { code }, finding, update }: Found): Problem {
  const { severity, module, message, evidence, fix, location = null } = finding;
  return { code, severity, module, message, evidence, fix, location, update: update?.id ?? null };
}
