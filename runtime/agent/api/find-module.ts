import { list } from '../../../common/format.ts';
import type { InspectedRuntime } from '../inspected-runtime.ts';

export interface FoundModule {
  runtime: InspectedRuntime;
  id: string;
}

const QUALIFIED = /^([^/]+?):(\/.*)$/s;

/** Takes a module's id, its file's name, or either after a runtime's id and a colon. Throws a sentence for the user. */
export function findModule(runtimes: InspectedRuntime[], name: string): FoundModule {
  const [, runtimeId, path = name] = QUALIFIED.exec(name) ?? [];
  const candidates = runtimes
    .filter(({ state }) => runtimeId === undefined || state.info.id === runtimeId)
    .map((runtime) => ({ runtime, id: runtime.adapter.idFor?.(path) ?? path }));
  if (candidates.length === 0)
    throw new Error(
      `This page has no runtime '${runtimeId}'. It has ${list(runtimes.map(({ state }) => `'${state.info.id}'`))}.`,
    );
  for (const { modules } of runtimes) modules.flush();

  const loaded = candidates.filter(
    ({ runtime: { state }, id }) => state.modules.has(id) || state.parts.has(id),
  );
  const found = loaded.length > 0 ? loaded : candidates.filter(couldLoad);
  if (found.length > 1) {
    const forms = found.map(({ runtime, id }) => `'${runtime.state.info.id}:${id}'`);
    throw new Error(`More than one runtime of this page has '${name}'. Say which: ${forms.join(' or ')}.`);
  }
  if (found[0]) return found[0];
  throw new Error(
    `This page has no module '${name}'. An id is a path from the app's root, such as '/main.js'.`,
  );
}

function couldLoad({ runtime: { state, adapter }, id }: FoundModule): boolean {
  return state.overrides.has(id) || adapter.knowsModule?.(id) === true;
}
