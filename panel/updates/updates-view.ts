import { html, type TemplateResult } from 'lit';
import { customElement, state } from 'lit/decorators.js';
import { count } from '../../common/format.ts';
import { problemsOfUpdate } from '../../runtime/analysis/problems.ts';
import type { UpdateRecord } from '../../runtime/model/records/update-record.ts';
import { durationColumn, TIME_COLUMN } from '../widgets/columns.ts';
import { chips, emptyState, iconButton } from '../widgets/controls.ts';
import { subtle } from '../widgets/details.ts';
import { formatTime } from '../widgets/format.ts';
import { moduleCell, moduleMenu, moduleOpener } from '../widgets/links.ts';
import { type Listing, ListView } from '../widgets/list-view.ts';
import { outcomeStatus } from './outcome.ts';
import { updateDetails } from './update-details.ts';
import { byFileListing } from './updates-by-file.ts';

const LISTS = ['History', 'By file'] as const;
const CLEAR = 'Clear the history';

/** Every update and reload, newest first, or summed up for each file. */
@customElement('updates-view')
export class UpdatesView extends ListView<unknown> {
  protected readonly topic = 'updates';
  @state() private list: (typeof LISTS)[number] = 'History';

  override select(id: string): void {
    super.select(id);
    this.list = 'History';
  }

  protected listing(): Listing<unknown> {
    const missing = this.context.session.whyMissing('updates');
    const empty = emptyState(
      missing ? 'No updates here' : 'No updates yet',
      missing ?? 'Save a file of the app. Each update and reload is listed here, with its reason.',
    );
    return this.list === 'History' ? this.history(empty) : byFileListing(this.context, empty);
  }

  protected override tools(): unknown {
    return html`${chips('List', LISTS, this.list, (name) => (this.list = name))}
    ${iconButton('clear', CLEAR, () => this.clear(), this.context.session.whyDisabled())}`;
  }

  private history(empty: TemplateResult): Listing<UpdateRecord> {
    const { context } = this;
    return {
      label: 'Updates',
      rows: [...this.runtime.updates.values()].reverse(),
      keyOf: ({ id }) => String(id),
      textOf: ({ changed, outcome, reason }) => `${changed.join(' ')} ${outcome} ${reason}`,
      open: ({ changed: [first = ''] }) => moduleOpener(context, first)?.(),
      menuOf: ({ changed, reason }) => [
        ...moduleMenu(context, changed[0]),
        [
          { label: 'Copy the reason', run: () => context.copy(reason) },
          { label: CLEAR, run: () => this.clear(), disabledBecause: context.session.whyDisabled() },
        ],
      ],
      empty,
      columns: [
        TIME_COLUMN,
        {
          title: 'Files',
          width: 200,
          grows: true,
          cell: (update) => this.files(update),
          sortKey: ({ changed }) => changed[0] ?? '',
        },
        {
          title: 'Outcome',
          width: 128,
          cell: (update) => this.outcome(update),
          sortKey: ({ outcome }) => outcome,
        },
        durationColumn('Duration', ({ duration }) => duration, 380),
        {
          title: 'Why',
          width: 400,
          grows: true,
          needsWidth: 640,
          cell: (update) => this.why(update),
        },
      ],
      details: (update) => ({
        title: html`${this.outcome(update)} ${subtle(`at ${formatTime(update.time)}`)}`,
        body: updateDetails(context, update),
      }),
    };
  }

  protected summary(): unknown[] {
    const updates = [...this.runtime.updates.values()];
    const outcomes = Map.groupBy(updates, ({ outcome, trigger }) =>
      outcome === 'reload' && trigger === 'rerun' ? 'not re-run' : outcome,
    );
    if (updates.length === 0) return [];
    return [
      count(updates.length, 'update'),
      ...[...outcomes].map(([outcome, { length }]) =>
        outcome === 'reload' ? count(length, outcome) : `${length} ${outcome}`,
      ),
    ];
  }

  private clear(): void {
    const { session, confirm } = this.context;
    const explain = (kept: number): string | undefined =>
      kept > 0
        ? `Kept ${count(kept, 'update')}: one stays while it is held, or its error is not mended.`
        : undefined;
    confirm(session.ask({ type: 'clear-history' }).then(explain));
  }

  private outcome(update: UpdateRecord): unknown {
    return outcomeStatus(update, problemsOfUpdate(this.runtime, update)[0]);
  }

  /** That an update was accepted is beside the point if it broke the page. */
  private why(update: UpdateRecord): unknown {
    const [worst] = update.outcome === 'hot' ? problemsOfUpdate(this.runtime, update) : [];
    const text = worst?.message ?? update.reason;
    return html`<span title=${text}>${text}</span>`;
  }

  private files({ changed: [first, ...others], trigger }: UpdateRecord): unknown {
    if (first === undefined) return subtle(trigger === 'user' ? '(your reload)' : '(no file named)');
    const note = trigger === 'rerun' ? '(re-run)' : others.length > 0 ? `+${others.length}` : undefined;
    return moduleCell(this.context, first, note && subtle(note));
  }
}
