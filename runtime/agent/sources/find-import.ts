import { fileOf } from '../../analysis/files.ts';
import { findImportLine } from '../../analysis/import-line.ts';
import type { SourceLine } from '../../model/records/source-text.ts';
import type { InspectedRuntime } from '../inspected-runtime.ts';

/** Null unless a source map has the importer's text, and the import can be told in that. */
export async function findImport(
  { state, adapter, locator }: InspectedRuntime,
  importer: string,
  imported: string,
): Promise<SourceLine | null> {
  const file = fileOf(state, importer);
  for (const id of [file, ...state.parts.membersOf(file)]) {
    const source = await locator.sourceOf(adapter.scriptsOf?.(id) ?? [], file);
    const found = source && findImportLine(source.text, file, imported);
    if (found) return { location: source.locationOf(found.line, found.column), text: found.text };
  }
  return null;
}
