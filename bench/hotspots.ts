import { hotspotsOf } from '../runtime/analysis/hotspots/index.ts';
import { moduleRecord, type ModuleRecord } from '../runtime/model/records/module-record.ts';
import { applyEvent, emptyState, putEvent, type RuntimeState } from '../runtime/model/state.ts';
import { median, repeat } from './figures.ts';

const FOLDER_SIZE = 50;
const COMPONENTS_A_FOLDER = 30;

/** How long it takes to find the cuts, barrels and cycles of a tangled app on Vite, whose rule costs most. */
export async function timeHotspots(size: number): Promise<number> {
  const runtime = runtimeWith(tangledApp(size));
  const times = await repeat(7, async () => {
    const start = performance.now();
    const kinds = new Set(hotspotsOf(runtime).map(({ kind }) => kind));
    if (kinds.size < 3) throw new Error(`The benchmark's app has only these hotspots: ${[...kinds]}.`);
    return performance.now() - start;
  });
  return median(times);
}

/**
 * Each folder has a barrel of helpers, which half of another folder's components import. The other half import the
 * one helper that imports its barrel back, and the entry imports every third barrel.
 */
function tangledApp(size: number): ModuleRecord[] {
  const folders = size / FOLDER_SIZE;
  const numbered = (name: string, length: number): string[] =>
    Array.from({ length }, (_, index) => `${name}${index}.js`);
  const barrelOf = (folder: number): string => `/${folder % folders}/index.js`;
  const modules = Array.from({ length: folders }, (_, folder) => {
    const components = numbered(`/${folder}/View`, COMPONENTS_A_FOLDER);
    const helpers = numbered(`/${folder}/helper`, FOLDER_SIZE - COMPONENTS_A_FOLDER - 1);
    return [
      moduleRecord({ id: barrelOf(folder), imports: helpers, exports: helpers }),
      ...helpers.map((id, index) =>
        moduleRecord({ id, exports: [id], imports: index === 0 ? [barrelOf(folder)] : [] }),
      ),
      ...components.map((id, index) =>
        moduleRecord({
          id,
          ownPolicy: 'accept',
          imports: [
            index % 2 ? barrelOf(folder + 1) : `/${folder}/helper0.js`,
            ...components.slice(index + 1, index + 5),
          ],
        }),
      ),
    ];
  });
  const imports = modules.flatMap((_, folder) => [
    `/${folder}/View0.js`,
    ...(folder % 3 === 0 ? [barrelOf(folder)] : []),
  ]);
  return [moduleRecord({ id: '/main.js', entry: true, imports }), ...modules.flat()];
}

function runtimeWith(modules: ModuleRecord[]): RuntimeState {
  const state = emptyState();
  applyEvent(state, {
    type: 'runtime',
    info: {
      id: 'vite',
      kind: 'vite',
      label: 'Vite',
      mode: 'development',
      rule: 'vite',
      hotApi: 'import.meta.hot',
      server: 'connected',
      unavailable: {},
      notices: [],
    },
  });
  applyEvent(state, putEvent('vite', 'modules', modules));
  return state.runtimes.get('vite') as RuntimeState;
}
