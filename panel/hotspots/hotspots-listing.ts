import { html } from 'lit';
import { count, formatNumber } from '../../common/format.ts';
import { explainHotspot } from '../../runtime/analysis/hotspots/explain.ts';
import type { Hotspot } from '../../runtime/analysis/hotspots/index.ts';
import type { ViewContext } from '../view-context.ts';
import { type Action, emptyState, status } from '../widgets/controls.ts';
import { editorAction } from '../widgets/editor.ts';
import { shortName } from '../widgets/format.ts';
import type { Listing } from '../widgets/list-view.ts';
import { hotspotDetails, importsOf } from './hotspot-details.ts';
import { lineOf, openImport } from './import-link.ts';

const KINDS = { cut: 'import', barrel: 'barrel', cycle: 'cycle' };

/** `hotspots` is undefined while they are being worked out. */
export function hotspotsListing(context: ViewContext, hotspots: Hotspot[] | undefined): Listing<Hotspot> {
  return {
    label: 'What to fix first',
    rows: hotspots ?? [],
    keyOf: hotspotKey,
    textOf: (hotspot) => `${KINDS[hotspot.kind]} ${explainHotspot(hotspot)}`,
    open: (hotspot) => menuOf(context, hotspot)[0]?.run(),
    menuOf: (hotspot) => [menuOf(context, hotspot)],
    empty: hotspots
      ? emptyState(
          'No one import is to blame',
          'Listed here are each import whose removal alone would turn saves hot, and the barrels and cycles that make a save re-run many modules.',
        )
      : emptyState('Reading the import graph…', ''),
    columns: [
      {
        title: 'Where',
        width: 300,
        grows: true,
        cell: (hotspot) => html`<span title=${explainHotspot(hotspot)}>${hotspotName(hotspot)}</span>`,
        sortKey: hotspotName,
      },
      {
        title: 'Kind',
        width: 56,
        needsWidth: 440,
        cell: ({ kind }) => KINDS[kind],
        sortKey: ({ kind }) => kind,
      },
      { title: 'Cost', width: 150, cell: costOf },
    ],
    details: (hotspot) => ({ title: hotspotName(hotspot), body: hotspotDetails(context, hotspot) }),
  };
}

export function hotspotKey(hotspot: Hotspot): string {
  if (hotspot.kind === 'cut') return `cut ${hotspot.importer} ${hotspot.imported}`;
  return `${hotspot.kind} ${hotspot.kind === 'barrel' ? hotspot.module : hotspot.members.reduce((a, b) => (a < b ? a : b))}`;
}

export function hotspotName(hotspot: Hotspot): string {
  if (hotspot.kind === 'cut') return `${shortName(hotspot.importer)} imports ${shortName(hotspot.imported)}`;
  if (hotspot.kind === 'barrel')
    return `${shortName(hotspot.module)}, a barrel with ${count(hotspot.importers.length, 'importer')}`;
  return `${shortName(hotspot.closedBy[0].imported)}, in a cycle of ${formatNumber(hotspot.members.length)}`;
}

function costOf(hotspot: Hotspot): unknown {
  if (hotspot.kind !== 'cut' && hotspot.reruns !== null)
    return `a save re-runs ${formatNumber(hotspot.reruns)}`;
  const files = hotspot.kind === 'cut' ? hotspot.frees : hotspot.members.length;
  return status('warning', 'reload', `${count(files, 'file')} reload${files === 1 ? 's' : ''}`);
}

function menuOf(context: ViewContext, hotspot: Hotspot): Action[] {
  const [edge] = importsOf(hotspot);
  if (!edge) return [];
  const openEditor = async (): Promise<void> =>
    editorAction(context, edge.importer, (await lineOf(context, edge))?.location).run();
  return [
    { label: 'Open in Sources', run: () => openImport(context, edge) },
    { ...editorAction(context, edge.importer), run: openEditor },
    { label: 'Copy the sentence', run: () => context.copy(explainHotspot(hotspot)) },
  ];
}
