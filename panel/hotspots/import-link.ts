import { html, nothing, type TemplateResult } from 'lit';
import { until } from 'lit/directives/until.js';
import { fileOf } from '../../runtime/analysis/files.ts';
import type { Import } from '../../runtime/analysis/hotspots/update-flow.ts';
import { findImportLine } from '../../runtime/analysis/import-line.ts';
import type { ModuleRecord } from '../../runtime/model/records/module-record.ts';
import type { SourceLine } from '../../runtime/model/records/source-text.ts';
import type { ViewContext } from '../view-context.ts';
import { editorIcon, locationLink, moduleOpener, openLocation, sourceLink } from '../widgets/links.ts';

/** By the importer's record, which each of its runs replaces. */
const found = new WeakMap<ModuleRecord, Map<string, Promise<SourceLine | null>>>();

/** The line of an import, with its links. Until that is known, or where it cannot be, it links to the file. */
export function importLine(context: ViewContext, edge: Import): TemplateResult {
  const file = html`<span class="reference"
    >${sourceLink(context, edge.importer)}${editorIcon(context, edge.importer)}</span
  >`;
  const withLine = (line: SourceLine | null): TemplateResult =>
    html`${line ? locationLink(context, line.location) : file}${line ? html`<code>${line.text}</code>` : nothing}`;
  return html`<div class="import-line">${until(lineOf(context, edge).then(withLine), file)}</div>`;
}

export async function openImport(context: ViewContext, edge: Import): Promise<void> {
  const line = await lineOf(context, edge);
  if (line) openLocation(context, line.location);
  else moduleOpener(context, edge.importer)?.();
}

export async function lineOf(context: ViewContext, edge: Import): Promise<SourceLine | null> {
  const importer = context.session.runtime.modules.get(edge.importer);
  if (!importer) return null;
  const lines = found.get(importer) ?? new Map();
  if (!lines.has(edge.imported))
    found.set(importer, lines.set(edge.imported, look(context, importer, edge.imported)));
  return lines.get(edge.imported);
}

/** The page knows the runtime's own source maps. Where it has none at hand, DevTools may have read one. */
async function look(
  context: ViewContext,
  { id, url }: ModuleRecord,
  imported: string,
): Promise<SourceLine | null> {
  const { session } = context;
  if (session.whyDisabled()) return null;
  const fromPage = await session.ask({ type: 'find-import', importer: id, imported }).catch(() => null);
  if (fromPage || url === null) return fromPage;
  const file = fileOf(session.runtime, id);
  const line = findImportLine((await context.readSource(url)) ?? '', file, imported);
  return line ? { text: line.text, location: { url, file, line: line.line, column: line.column } } : null;
}
