import type { Bundle } from './bundle.ts';
import type { ModuleIds } from './module-ids.ts';
import type { RawId } from './webpack-runtime.ts';

/** What to call changed, of the modules in an update and the files that the server saw being saved. The saved come first. */
export function changedIds(bundle: Bundle, ids: ModuleIds, updated: RawId[], saved: string[] = []): string[] {
  // An update also brings what a save imports for the first time.
  const replaced = updated.filter((name) => name in bundle.require.m || saved.includes(ids.fileOf(name)));
  const names = replaced.length > 0 ? replaced : updated;
  const files = new Set(names.map((name) => ids.fileOf(name)));
  // A saved file may be no module of the page: a Sass partial, a stylesheet, or one in a chunk that is not loaded.
  const others = saved.filter((id) => !files.has(id) && (names.length === 0 || !ids.hasFile(id)));
  const ofSaved = names.filter((name) => saved.includes(ids.fileOf(name)));
  return [...new Set([...others, ...[...ofSaved, ...names].map((name) => ids.of(name))])];
}

/** The id of a file that the server names by its path on disk, if the page has code from it. */
export function fileAt(ids: ModuleIds, pathOnDisk: string): string | undefined {
  const path = pathOnDisk.replaceAll('\\', '/');
  return [...ids.allFiles()].filter((id) => path.endsWith(id)).sort((a, b) => b.length - a.length)[0];
}
