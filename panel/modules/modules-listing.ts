import { html, nothing, type TemplateResult } from 'lit';
import { guard } from 'lit/directives/guard.js';
import { formatNumber } from '../../common/format.ts';
import { isPart } from '../../runtime/analysis/files.ts';
import type { ModuleRecord } from '../../runtime/model/records/module-record.ts';
import '../map/module-map.ts';
import type { MapModel } from '../map/module-map.ts';
import type { MappedFile } from '../map/tiles.ts';
import type { ViewContext } from '../view-context.ts';
import type { Answer } from '../widgets/answer.ts';
import { type Action, emptyState, status } from '../widgets/controls.ts';
import { foldersOf } from '../widgets/format.ts';
import { editorIcon, moduleOpener, placeActions, sourceLink } from '../widgets/links.ts';
import type { Listing } from '../widgets/list-view.ts';
import { type AppSaves, looksOf } from './app-saves.ts';
import { moduleActions } from './module-actions.ts';
import { bytesOf, moduleColumns } from './module-columns.ts';
import { moduleDetails } from './module-details.ts';
import { packageGroup } from './module-status.ts';

export const LAYOUTS = ['List', 'Tree', 'Map'] as const;
export type Layout = (typeof LAYOUTS)[number];

export interface ModulesShown {
  rows: ModuleRecord[];
  layout: Layout;
  saves: AppSaves;
  answer: Answer<'inspect'>;
  empty: TemplateResult;
}

export function modulesListing(context: ViewContext, shown: ModulesShown): Listing<ModuleRecord> {
  const { rows, layout, saves, answer, empty } = shown;
  const predicts = context.session.whyMissing('updates') === undefined;
  return {
    label: 'Modules',
    rows,
    empty,
    keyOf: ({ id }) => id,
    groupOf: packageGroup,
    foldersOf: layout === 'Tree' ? foldersOfModule : undefined,
    parentOf: ({ partOf }) => partOf,
    noteOn: (members) => reloadsAmong(members, saves),
    textOf: ({ id }) => id,
    open: ({ id }) => moduleOpener(context, id)?.(),
    menuOf: ({ id }) => menuOf(context, id),
    columns: moduleColumns(context, { inTree: layout === 'Tree', hot: predicts ? saves.hot : undefined }),
    draw: layout === 'Map' ? (matching, selected) => drawMap(context, saves, matching, selected) : undefined,
    details: (module) => ({
      title: sourceLink(context, module.id),
      tools: editorIcon(context, module.id),
      body: moduleDetails(context, module, answer),
    }),
  };
}

function foldersOfModule({ id }: ModuleRecord): string[] {
  return foldersOf(id);
}

function menuOf(context: ViewContext, id: string): Action[][] {
  return [placeActions(context, id), moduleActions(context, id)];
}

function reloadsAmong(members: readonly ModuleRecord[], { reloading }: AppSaves): unknown {
  const { length } = members.filter(({ id }) => reloading.has(id));
  return length > 0 ? status('warning', 'reload', `${formatNumber(length)} would reload`) : nothing;
}

function drawMap(
  context: ViewContext,
  saves: AppSaves,
  matching: readonly ModuleRecord[],
  selected: string | undefined,
): TemplateResult {
  const { runtime } = context.session;
  const isMapped = (module: ModuleRecord): boolean =>
    module.origin === 'app' && module.runs > 0 && !isPart(runtime, module);
  if (!matching.some(isMapped))
    return emptyState('Nothing to map', "The map shows the app's own files. The list has packages too.");
  const files = (): MappedFile[] =>
    matching.filter(isMapped).map((file) => ({ id: file.id, bytes: bytesOf(runtime, file) }));
  const model: MapModel = {
    lookOf: looksOf(runtime, saves),
    open: (id) => moduleOpener(context, id)?.(),
    menuOf: (id) => menuOf(context, id),
  };
  return html`<module-map
    class="rows"
    .model=${model}
    .files=${guard([matching], files)}
    .selected=${selected}
  ></module-map>`;
}
