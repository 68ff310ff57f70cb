import { factsOf } from '../../runtime/analysis/facts.ts';
import { appFilesOf, fileOf } from '../../runtime/analysis/files.ts';
import { problemsOf } from '../../runtime/analysis/problems.ts';
import { summarize } from '../../runtime/analysis/summary.ts';
import type { PageFact } from '../../runtime/model/records/page-fact.ts';
import type { RuntimeState } from '../../runtime/model/state.ts';
import type { Look } from '../map/module-map.ts';

/** The app's files, by what a save of each would do. */
export interface AppSaves {
  files: number;
  hot: ReadonlySet<string>;
  reloading: ReadonlySet<string>;
}

export function appSavesOf(runtime: RuntimeState): AppSaves {
  const has = (...kinds: PageFact['kind'][]): boolean =>
    kinds.some((kind) => factsOf(runtime, kind).length > 0);
  const all = appFilesOf(runtime);
  const files = all.filter(({ unwatched }) => !unwatched);
  const predicts = runtime.info.unavailable.updates === undefined;
  const passes = new Set(predicts && !has('reloads-on-any-update') ? summarize(runtime).hot : []);
  const { hot = [], reload = [] } = Object.groupBy(predicts ? files : [], ({ id }) =>
    passes.has(id) ? 'hot' : 'reload',
  );
  // A page without a connection ignores every save, and some clients ignore those that would reload.
  const isCutOff = has('socket-refused', 'no-connection');
  return {
    files: all.length,
    hot: new Set(isCutOff ? [] : hot.map(({ id }) => id)),
    reloading: new Set(isCutOff || has('client-never-reloads') ? [] : reload.map(({ id }) => id)),
  };
}

/** Returns how the map draws each file. */
export function looksOf(runtime: RuntimeState, { hot, reloading }: AppSaves): (id: string) => Look {
  const serious = problemsOf(runtime).filter(({ severity }) => severity !== 'info');
  const troubled = new Set(serious.map(({ module }) => fileOf(runtime, module ?? '')));
  const otherwise = runtime.info.unavailable.updates === undefined ? 'ignored' : 'loaded';
  return (id) => {
    if (troubled.has(id) || runtime.modules.get(id)?.failed) return 'problem';
    return hot.has(id) ? 'hot' : reloading.has(id) ? 'reload' : otherwise;
  };
}
