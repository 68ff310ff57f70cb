import { html } from 'lit';
import { customElement } from 'lit/decorators.js';
import { count } from '../../common/format.ts';
import { problemsOfUpdate } from '../../runtime/analysis/problems.ts';
import type { UpdateRecord } from '../../runtime/model/records/update-record.ts';
import { durationColumn, TIME_COLUMN } from '../widgets/columns.ts';
import { emptyState } from '../widgets/controls.ts';
import { subtle } from '../widgets/details.ts';
import { formatTime } from '../widgets/format.ts';
import { moduleCell, moduleOpener } from '../widgets/links.ts';
import { type Listing, ListView } from '../widgets/list-view.ts';
import { outcomeStatus } from './outcome.ts';
import { updateDetails } from './update-details.ts';

/** Every update and reload, newest first. */
@customElement('updates-view')
export class UpdatesView extends ListView<UpdateRecord> {
  protected readonly topic = 'updates';

  protected listing(): Listing<UpdateRecord> {
    const { context } = this;
    const missing = context.session.whyMissing('updates');
    return {
      label: 'Updates',
      rows: [...this.runtime.updates.values()].reverse(),
      keyOf: ({ id }) => String(id),
      textOf: ({ changed, outcome, reason }) => `${changed.join(' ')} ${outcome} ${reason}`,
      open: ({ changed: [first = ''] }) => moduleOpener(context, first)?.(),
      empty: emptyState(
        missing ? 'No updates here' : 'No updates yet',
        missing ?? 'Save a file of the app. Each update and reload is listed here, with its reason.',
      ),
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
