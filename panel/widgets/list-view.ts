import { html, nothing, type TemplateResult } from 'lit';
import { property, state } from 'lit/decorators.js';
import { keyed } from 'lit/directives/keyed.js';
import { styleMap } from 'lit/directives/style-map.js';
import type { Notice } from '../../runtime/model/records/runtime-info.ts';
import type { RuntimeState } from '../../runtime/model/state.ts';
import type { ViewContext } from '../view-context.ts';
import { banner, button, emptyState, iconButton } from './controls.ts';
import './data-table.ts';
import type { TableModel } from './data-table.ts';
import { code } from './details.ts';
import { icon } from './icons.ts';
import { LightElement } from './light-element.ts';
import { Memo } from './memo.ts';
import { splitter } from './splitter.ts';

export interface Details {
  title: unknown;
  /** Icons after the title. */
  tools?: unknown;
  body: unknown;
}

/** One kind of row, and all that a tab needs to list it. */
export interface Listing<Row> extends TableModel<Row> {
  /** What the filter searches. */
  textOf(row: Row): string;
  /** Shown when there are no rows at all. */
  empty: TemplateResult;
  details(row: Row): Details;
  /** In place of the table: an element of the class `rows` that fires `pick`, as that does. */
  draw?(matching: readonly Row[], selected: string | undefined): TemplateResult;
}

/** The shape of every tab: a filter bar, a table, the details of its selected row, and a summary. */
export abstract class ListView<Row> extends LightElement {
  @property({ attribute: false }) context!: ViewContext;
  @state() protected selected?: string;
  @state() protected filter = '';
  @state() private detailsPercent = 45;
  private readonly matching = new Memo<readonly Row[]>();

  protected abstract readonly topic: Notice['topic'] | 'problems';
  protected abstract listing(): Listing<Row>;
  protected abstract summary(): unknown[];

  select(key: string): void {
    this.filter = '';
    this.selected = key;
  }

  focusRows(): void {
    this.querySelector<HTMLElement>('.rows')?.focus();
  }

  protected get runtime(): RuntimeState {
    return this.context.session.runtime;
  }

  /** Controls beside the filter. */
  protected tools(): unknown {
    return nothing;
  }

  protected override render(): TemplateResult {
    const listing = this.listing();
    const selectedRow =
      this.selected === undefined
        ? undefined
        : listing.rows.find((row) => listing.keyOf(row) === this.selected);
    const summary = this.summary();
    return html`
      <div class="toolbar">
        <label class="filter">
          ${icon('filter')}
          <input
            type="search"
            placeholder="Filter"
            aria-label="Filter"
            .value=${this.filter}
            @input=${this.onFilter}
          />
        </label>
        ${this.tools()}
      </div>
      ${this.renderNotices()}
      <div class="split" @pick=${({ detail }: CustomEvent<string>) => (this.selected = detail)}>
        ${this.renderRows(listing)}
        ${selectedRow === undefined ? nothing : this.renderDetails(listing.details(selectedRow))}
      </div>
      ${summary.length > 0 ? html`<div class="summary">${summary.map((part) => html`<span>${part}</span>`)}</div>` : nothing}
    `;
  }

  private renderNotices(): unknown {
    const notices = this.runtime.info.notices.filter(({ topic }) => topic === this.topic);
    return notices
      .slice(0, MOST_NOTICES)
      .map(({ text, code: snippet }) =>
        banner(
          'info',
          html`<span>${text}${snippet ? code(snippet) : nothing}</span
            >${snippet ? button('Copy', () => this.context.copy(snippet)) : nothing}`,
        ),
      );
  }

  private renderRows(listing: Listing<Row>): TemplateResult {
    if (listing.rows.length === 0) return listing.empty;
    const words = this.filter.normalize().toLowerCase().split(/\s+/).filter(Boolean);
    const rows = this.matching.of([listing.rows, this.filter], () =>
      words.length === 0 ? listing.rows : listing.rows.filter((row) => matches(listing.textOf(row), words)),
    );
    if (rows.length === 0) {
      return emptyState(
        'Nothing matches the filter',
        'Each word must match; a word after “-” must not.',
        button('Clear filter', () => (this.filter = '')),
      );
    }
    if (listing.draw) return listing.draw(rows, this.selected);
    return html`<data-table
      class="rows"
      .model=${listing}
      .rows=${rows}
      .selected=${this.selected}
      .isFiltered=${words.length > 0}
    ></data-table>`;
  }

  private renderDetails({ title, tools, body }: Details): TemplateResult {
    const close = (): void => {
      this.selected = undefined;
      this.focusRows();
    };
    return html`
      ${splitter(this.detailsPercent, (percent) => (this.detailsPercent = percent))}
      <section
        class="details"
        aria-label="Details"
        style=${styleMap({ flexBasis: `${this.detailsPercent}%` })}
      >
        <div class="toolbar">
          ${iconButton('close', 'Close details', close)}
          <h2>${title}</h2>
          ${tools}
        </div>
        ${keyed(this.selected, html`<div class="details-body" tabindex="0">${body}</div>`)}
      </section>
    `;
  }

  private onFilter(event: Event): void {
    this.filter = (event.target as HTMLInputElement).value;
  }
}

const MOST_NOTICES = 5;

function matches(text: string, words: string[]): boolean {
  const folded = text.normalize().toLowerCase();
  return words.every((word) =>
    word.length > 1 && word.startsWith('-') ? !folded.includes(word.slice(1)) : folded.includes(word),
  );
}
