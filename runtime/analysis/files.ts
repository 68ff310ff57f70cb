import type { ModuleRecord } from '../model/records/module-record.ts';
import type { RuntimeState } from '../model/state.ts';

// A user saves files and a runtime runs modules, and one file can be several of those.

/** The id of the file that a module is built from. */
export function fileOf({ modules }: RuntimeState, id: string): string {
  return modules.get(id)?.partOf ?? id;
}

/** Whether it is listed beneath another module. The rest each stand for a file. */
export function isPart({ modules }: RuntimeState, { partOf }: ModuleRecord): boolean {
  return partOf !== undefined && modules.has(partOf);
}

/** The files that the user wrote and the page has run. Neither a part of one nor generated code is among them. */
export function appFilesOf(runtime: RuntimeState): ModuleRecord[] {
  return [...runtime.modules.values()].filter(
    (module) => module.origin === 'app' && module.runs > 0 && !isPart(runtime, module),
  );
}

export function partsOf({ modules, parts }: RuntimeState, id: string): ModuleRecord[] {
  return parts.membersOf(id).flatMap((part) => modules.get(part) ?? []);
}

/** The modules that get new code when the file that this one stands for is saved. */
export function modulesBuiltFrom(runtime: RuntimeState, file: ModuleRecord): ModuleRecord[] {
  const changing = [file, ...partsOf(runtime, file.id)].filter(({ isWrapper }) => !isWrapper);
  const watchers = file.watchedBy?.flatMap((id) => runtime.modules.get(id) ?? []) ?? [];
  return [...(changing.length > 0 ? changing : [file]), ...watchers];
}

/** The files behind these changed modules, without those that changed only because they are built from another. */
export function savedFilesOf(runtime: RuntimeState, changed: readonly string[]): string[] {
  const files = [...new Set(changed.map((id) => fileOf(runtime, id)))];
  const watchers = new Set(files.flatMap((id) => runtime.modules.get(id)?.watchedBy ?? []));
  const saved = files.filter((id) => !watchers.has(id));
  return saved.length > 0 ? saved : files;
}
