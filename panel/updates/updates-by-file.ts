import { html, nothing, type TemplateResult } from 'lit';
import { count } from '../../common/format.ts';
import { problemsOfUpdate } from '../../runtime/analysis/problems.ts';
import type { UpdateRecord } from '../../runtime/model/records/update-record.ts';
import type { ViewContext } from '../view-context.ts';
import { countColumn, durationColumn, TIME_COLUMN } from '../widgets/columns.ts';
import { listSection } from '../widgets/details.ts';
import { formatDuration, formatTime } from '../widgets/format.ts';
import { editorIcon, link, moduleCell, moduleMenu, moduleOpener, sourceLink } from '../widgets/links.ts';
import type { Listing } from '../widgets/list-view.ts';
import { sortBy } from '../widgets/sort-by.ts';
import { outcomeStatus } from './outcome.ts';

/** The saves of one file that are in the history. */
export interface FileSaves {
  file: string;
  /** Newest first. */
  saves: UpdateRecord[];
  /** Of the newest. */
  time: number;
  /** How long the page took to apply them. A reload is not timed. */
  median: number | null;
  slowest: number | null;
}

export function savesByFile(updates: Iterable<UpdateRecord>): FileSaves[] {
  const saves = [...updates].filter(({ trigger }) => trigger !== 'rerun').reverse();
  const byFile = Map.groupBy(
    saves.flatMap((save) => save.changed.map((file) => ({ file, save }))),
    ({ file }) => file,
  );
  const rows = [...byFile].map(([file, entries]): FileSaves => {
    const own = entries.map(({ save }) => save);
    const timed = own
      .flatMap(({ outcome, duration }) => (outcome === 'reload' ? [] : (duration ?? [])))
      .sort((a, b) => a - b);
    const [lower, upper] = [timed[(timed.length - 1) >> 1], timed[timed.length >> 1]];
    const median = lower === undefined || upper === undefined ? null : (lower + upper) / 2;
    return { file, saves: own, time: own[0]?.time ?? 0, median, slowest: timed.at(-1) ?? null };
  });
  return sortBy(rows, ({ saves: { length } }) => length, -1);
}

export function byFileListing(context: ViewContext, empty: TemplateResult): Listing<FileSaves> {
  const ending = (wanted: UpdateRecord['outcome']) => (row: FileSaves) =>
    row.saves.filter(({ outcome }) => outcome === wanted).length;
  return {
    label: 'Updates by file',
    rows: savesByFile(context.session.runtime.updates.values()),
    keyOf: ({ file }) => file,
    textOf: ({ file }) => file,
    open: ({ file }) => moduleOpener(context, file)?.(),
    menuOf: ({ file }) => moduleMenu(context, file),
    empty,
    columns: [
      {
        title: 'File',
        width: 300,
        grows: true,
        cell: ({ file }) => moduleCell(context, file),
        sortKey: ({ file }) => file,
      },
      countColumn('Saves', ({ saves }) => saves.length),
      countColumn('Reloads', ending('reload')),
      countColumn('Failed', ending('failed'), 520),
      durationColumn('Median', ({ median }) => median),
      durationColumn('Slowest', ({ slowest }) => slowest, 440),
      { ...TIME_COLUMN, title: 'Last', needsWidth: 600 },
    ],
    details: (row) => ({
      title: sourceLink(context, row.file),
      tools: editorIcon(context, row.file),
      body: details(context, row),
    }),
  };
}

function details(context: ViewContext, { saves, median, slowest }: FileSaves): TemplateResult {
  const line = (update: UpdateRecord): TemplateResult =>
    html`<span
        >${link(formatTime(update.time), 'Show this update', () => context.showUpdate(update.id))}
        ${outcomeStatus(update, problemsOfUpdate(context.session.runtime, update)[0])}</span
      ><span class="figure">${formatDuration(update.duration)}</span>`;
  const speed = `The page took a median of ${formatDuration(median)} to apply it, and ${formatDuration(slowest)} at most.`;
  return html`<p class="lead">Saved ${count(saves.length, 'time')}. ${median === null ? nothing : speed}</p>
    ${listSection('Saves', saves, line)}`;
}
