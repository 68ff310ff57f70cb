import { html, nothing } from 'lit';
import { fileOf, isPart } from '../../runtime/analysis/files.ts';
import { problemsOf } from '../../runtime/analysis/problems.ts';
import { outlookOf } from '../../runtime/analysis/save-outlook.ts';
import type { ModuleRecord } from '../../runtime/model/records/module-record.ts';
import type { RuntimeState } from '../../runtime/model/state.ts';
import { problemMark } from '../problems/severity.ts';
import type { ViewContext } from '../view-context.ts';
import { type Column, countColumn, sizeColumn } from '../widgets/columns.ts';
import { status } from '../widgets/controls.ts';
import { subtle } from '../widgets/details.ts';
import { fileName, sum } from '../widgets/format.ts';
import { moduleCell, nameCell } from '../widgets/links.ts';
import { policyStatus, saveStatus, withParts } from './module-status.ts';

export interface ModuleColumnOptions {
  inTree: boolean;
  /** The app's files whose save is hot; undefined where nothing is predicted. */
  hot: ReadonlySet<string> | undefined;
}

/** The row of a file speaks for its parts too, since they are folded away. */
export function moduleColumns(
  context: ViewContext,
  { inTree, hot }: ModuleColumnOptions,
): Column<ModuleRecord>[] {
  const { runtime } = context.session;
  const name: Column<ModuleRecord> = {
    title: 'Module',
    width: 300,
    grows: true,
    cell: (module) => nameOf(context, module, inTree),
    sortKey: ({ id }) => `${fileName(id).toLowerCase()} ${id}`,
  };
  const size = sizeColumn((module: ModuleRecord) => bytesOf(runtime, module), hot ? 480 : 0);
  if (!hot) return [name, size];

  const policyOf = ({ id, ownPolicy }: ModuleRecord): string =>
    runtime.overrides.get(id)?.policy ?? ownPolicy;
  return [
    name,
    {
      title: 'Policy',
      width: 96,
      grows: true,
      needsWidth: runtime.overrides.size > 0 ? 0 : 560,
      cell: (module) => (policyOf(module) === 'none' ? nothing : policyStatus(runtime, module)),
      isBlank: (module) => policyOf(module) === 'none',
      sortKey: policyOf,
    },
    {
      title: 'On save',
      width: 124,
      cell: (module) => (isPart(runtime, module) ? nothing : saveStatus(outlookOf(runtime, [module.id]))),
      sortKey: ({ id }) => Number(hot.has(id)),
    },
    {
      ...countColumn('Runs', (module: ModuleRecord) => runsOf(runtime, module), 420),
      isBlank: ({ runs }) => runs === 1,
    },
    countColumn(
      'Handlers',
      (module) => sum(withParts(runtime, module).map(({ disposeHandlers }) => disposeHandlers.length)),
      700,
    ),
    size,
  ];
}

export function bytesOf(runtime: RuntimeState, module: ModuleRecord): number | null {
  if (!runtime.parts.has(module.id)) return module.size;
  const known = withParts(runtime, module).flatMap(({ size }) => size ?? []);
  return known.length > 0 ? sum(known) : null;
}

function runsOf(runtime: RuntimeState, module: ModuleRecord): number {
  return Math.max(...withParts(runtime, module).map(({ runs }) => runs));
}

function nameOf(context: ViewContext, module: ModuleRecord, inTree: boolean): unknown {
  const { runtime } = context.session;
  const { id, entry, origin, partOf = '' } = module;
  const note = html`${entry ? subtle('entry') : nothing}${troubleOf(runtime, module)}`;
  if (isPart(runtime, module))
    return nameCell(context, id, id.startsWith(partOf) ? id.slice(partOf.length) : fileName(id), note);
  return inTree && origin === 'app'
    ? nameCell(context, id, fileName(id), note)
    : moduleCell(context, id, note);
}

function troubleOf(runtime: RuntimeState, module: ModuleRecord): unknown {
  const all = withParts(runtime, module);
  if (all.some(({ failed }) => failed)) return status('bad', 'error', 'threw');
  if (module.runs === 0) return html`<span class="subtle" title=${module.warnings.join(' ')}>not run</span>`;
  const problem = problemsOf(runtime).find(
    (each) => each.module === module.id || fileOf(runtime, each.module ?? '') === module.id,
  );
  const warnings = all.flatMap(({ runs, warnings }) => (runs > 0 ? warnings : []));
  return warnings.length > 0 && problem?.severity !== 'error'
    ? html`<span title=${warnings.join(' ')}>${status('warning', 'warning', 'warning')}</span>`
    : problemMark(problem);
}
