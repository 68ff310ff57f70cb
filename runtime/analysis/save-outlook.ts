import { list } from '../../common/format.ts';
import type { ModuleRecord } from '../model/records/module-record.ts';
import type { PredictedOutcome } from '../model/records/update-record.ts';
import type { RuntimeState } from '../model/state.ts';
import { explainFailingCycle } from './cycle-order.ts';
import { explainCause, explainHandling, explainUnwatched } from './explain-cause.ts';
import { explainPrediction } from './explain.ts';
import { factsOf } from './facts.ts';
import { modulesBuiltFrom } from './files.ts';
import { amend, type Graph, graphOf } from './graph.ts';
import { predict, type Prediction } from './propagation.ts';
import { explainRegistration, harmOfRerun } from './rerun-safety.ts';
import { ruleOf } from './rules/index.ts';

/** What a save would do, by the import graph and by all else that has been seen. */
export interface Outlook extends Omit<Prediction, 'outcome'> {
  outcome: PredictedOutcome;
  reason: string;
  /** What may go wrong although the outcome holds, each as a sentence. */
  warnings: string[];
}

const NOTHING: Omit<Prediction, 'outcome'> = { reruns: [], boundaries: [], blockers: [], path: [] };

const FLAWS = {
  unnamed: 'a function without a name',
  'lower-case': 'a function whose name does not start with a capital',
  'no-component': 'not a component',
};

export function outlookOf(runtime: RuntimeState, changed: readonly string[]): Outlook {
  const [refused] = factsOf(runtime, 'socket-refused');
  const unseen = changed.flatMap((id) => whyUnseen(runtime.modules.get(id)) ?? []);
  const cutOff = refused
    ? `its socket to ${refused.url} has not opened`
    : factsOf(runtime, 'no-connection').length > 0 && 'it has opened no connection to a dev server';
  const reason = cutOff
    ? `No update reaches this page, because ${cutOff}.`
    : unseen.length === changed.length && unseen[0];
  if (reason) return { ...NOTHING, outcome: 'ignored', reason, warnings: [] };

  const [certain] = factsOf(runtime, 'reloads-on-any-update');
  if (certain) {
    const cause = { ...certain, kind: 'framework-reload' } as const;
    return { ...NOTHING, outcome: 'reload', reason: explainCause(cause, changed), warnings: [] };
  }

  const seen = changed.filter((id) => !runtime.modules.get(id)?.unwatched);
  const handlers = seen.map((id) => runtime.modules.get(id)?.handledBy);
  if (handlers[0] && handlers.every(Boolean))
    return {
      ...NOTHING,
      outcome: 'hot',
      reason: explainHandling(handlers[0]),
      warnings: lastMiss(runtime, changed),
    };

  const modules = seen.flatMap((id) => {
    const file = runtime.modules.get(id);
    if (!file) return [id, ...runtime.parts.membersOf(id)];
    return file.handledBy ? [] : modulesBuiltFrom(runtime, file).map((module) => module.id);
  });
  const { prediction, graph, invalidators } = predictPastInvalidators(runtime, modules);
  const failure = explainFailingCycle(graph, prediction);
  if (failure) return { ...prediction, outcome: 'reload', reruns: [], reason: failure, warnings: [] };
  const outlook = onArrival(runtime, modules, prediction, graph);
  const passedOn = invalidators.map(
    (id) => `${id} runs again and calls invalidate(), which passes the update on. `,
  );
  const rivals = factsOf(runtime, 'shared-update-global').map(
    ({ name }) =>
      `This runtime cannot load the update, because another one in the page has replaced its global ${name}.`,
  );
  const warnings = [
    ...rivals,
    ...unseen,
    ...rerunWarnings(runtime, prediction),
    ...lastMiss(runtime, changed),
  ];
  return { ...outlook, reason: passedOn.join('') + outlook.reason, warnings };
}

/** A module whose accept callback always calls `invalidate()` is where the update lands first, and no more. */
function predictPastInvalidators(
  runtime: RuntimeState,
  changed: string[],
): { prediction: Prediction; graph: Graph; invalidators: string[] } {
  const invalidators: string[] = [];
  for (let graph = graphOf(runtime); ;) {
    const prediction = predict(ruleOf(runtime), graph, changed);
    const next = prediction.boundaries.find(
      (id) =>
        runtime.modules.get(id)?.alwaysInvalidates &&
        !graph(id)?.override &&
        graph(id)?.ownPolicy === 'accept',
    );
    if (next === undefined || prediction.outcome !== 'hot') return { prediction, graph, invalidators };
    invalidators.push(next);
    graph = amend(graph, next, { ownPolicy: 'none' });
  }
}

/** For an update that has reached the page. */
export function onArrival(
  runtime: RuntimeState,
  changed: readonly string[],
  prediction: Prediction,
  graph = graphOf(runtime),
): Omit<Outlook, 'warnings'> {
  const sentences = [...refreshRefusals(runtime, changed, prediction), explainPrediction(graph, prediction)];
  const neverReloads = prediction.outcome === 'reload' && factsOf(runtime, 'client-never-reloads').length > 0;
  if (neverReloads) sentences.push("This dev server's client ignores such an update, and does not reload.");
  const ranNothing = prediction.outcome === 'hot' && prediction.reruns.length === 0;
  return {
    ...prediction,
    outcome: neverReloads || ranNothing ? 'ignored' : prediction.outcome,
    reason: sentences.join(' '),
  };
}

export function explainRefreshRefusal({ id, refreshRefuses = [] }: ModuleRecord): string {
  const others = refreshRefuses.filter(({ flaw }) => flaw === 'no-component');
  const named = others.length > 0 ? others : refreshRefuses;
  const names = list(named.map(({ name }) => `“${name}”`));
  const because =
    named.length > 1
      ? `exports ${names} are not components`
      : `export ${names} is ${FLAWS[named[0]?.flaw ?? 'no-component']}`;
  return `React Fast Refresh does not take ${id}, because its ${because}.`;
}

function whyUnseen(module: ModuleRecord | undefined): string | undefined {
  return module?.unwatched && explainUnwatched(module.id, module.unwatched);
}

/** On the way to a reload, Fast Refresh's refusal is the cause that the user can mend. */
function refreshRefusals(
  { modules }: RuntimeState,
  changed: readonly string[],
  { blockers: [blocker] }: Prediction,
): string[] {
  const refused = (blocker?.chain ?? changed)
    .map((id) => modules.get(id))
    .find((each) => each?.refreshRefuses);
  return refused ? [explainRefreshRefusal(refused)] : [];
}

function rerunWarnings({ modules }: RuntimeState, { reruns }: Prediction): string[] {
  return reruns.flatMap((id) => {
    const module = modules.get(id);
    const harm = module && harmOfRerun(module);
    return harm ? [explainRegistration(id, harm)] : [];
  });
}

/** A prediction that missed is worth more than the graph, until a later save has gone as predicted. */
function lastMiss({ updates }: RuntimeState, changed: readonly string[]): string[] {
  const last = [...updates.values()].findLast(
    (update) => update.outcome !== 'held' && update.changed.some((id) => changed.includes(id)),
  );
  if (!last?.predicted || last.cause?.kind === 'compile-error') return [];
  const reason = last.cause ? explainCause(last.cause, last.changed) : last.reason;
  return [`Its last save was predicted “${last.predicted}” and ended as “${last.outcome}”: ${reason}`];
}
