import { html, nothing, type PropertyValues, type TemplateResult } from 'lit';
import { customElement, property, state } from 'lit/decorators.js';
import { repeat } from 'lit/directives/repeat.js';
import { styleMap } from 'lit/directives/style-map.js';
import { icon } from './icons.ts';
import { LightElement } from './light-element.ts';
import { Memo } from './memo.ts';
import { arrange, type Column, type Line, type Sort } from './table-lines.ts';

/** Rows all have this height, so which of them are in view is arithmetic and nothing needs measuring. */
const ROW_HEIGHT = 21;
const SPARE_ROWS = 5;

export interface TableModel<Row> {
  label: string;
  columns: Column<Row>[];
  keyOf(row: Row): string;
  groupOf?(row: Row): string | undefined;
  /** What Enter and a double click do. */
  open?(row: Row): void;
}

/** A windowed table that sorts, folds groups and works by keyboard. It fires `pick` with the key of the chosen row. */
@customElement('data-table')
export class DataTable<Row> extends LightElement {
  @property({ attribute: false }) model!: TableModel<Row>;
  @property({ attribute: false }) rows: readonly Row[] = [];
  @property({ attribute: false }) selected?: string;
  /** While a filter is on, a match must not hide in a folded group. */
  @property({ attribute: false }) unfoldAll = false;

  @state() private sort?: Sort;
  @state() private unfolded: ReadonlySet<string> = new Set();
  /** The line that the keyboard is on: the selected row, or a group's heading. */
  @state() private cursor?: string;
  @state() private view = { top: 0, width: 0, height: 0 };

  private lines: Line<Row>[] = [];
  private readonly arranged = new Memo<Line<Row>[]>();
  private readonly resizes = new ResizeObserver(() => requestAnimationFrame(() => this.measure()));

  override connectedCallback(): void {
    super.connectedCallback();
    this.resizes.observe(this);
  }

  override disconnectedCallback(): void {
    super.disconnectedCallback();
    this.resizes.disconnect();
  }

  override focus(): void {
    this.grid?.focus();
  }

  private get grid(): HTMLElement | null {
    return this.querySelector('.grid');
  }

  protected override willUpdate(changed: PropertyValues): void {
    const { model, rows, sort, unfoldAll } = this;
    if (changed.has('selected') && this.selected !== undefined) {
      this.cursor = this.selected;
      const row = rows.find((each) => model.keyOf(each) === this.selected);
      const group = row && model.groupOf?.(row);
      if (group !== undefined && !this.unfolded.has(group)) this.toggle(group);
    }
    this.lines = this.arranged.of([rows, sort, this.unfolded, unfoldAll], () =>
      arrange(rows, {
        ...model,
        sortKey: model.columns.find(({ title }) => title === sort?.column)?.sortKey,
        descending: sort?.descending,
        isUnfolded: (group) => unfoldAll || this.unfolded.has(group),
      }),
    );
  }

  protected override updated(changed: PropertyValues): void {
    if (changed.has('cursor')) this.revealCursor();
  }

  protected override render(): TemplateResult {
    const { lines, view } = this;
    const columns = this.model.columns.filter(({ needsWidth = 0 }) => view.width >= needsWidth);
    const shown = Math.ceil(view.height / ROW_HEIGHT) + 2 * SPARE_ROWS;
    const first = Math.max(0, Math.min(Math.floor(view.top / ROW_HEIGHT) - SPARE_ROWS, lines.length - shown));
    const inView = lines.slice(first, first + shown);
    const cursorIndex = inView.findIndex(({ key }) => key === this.cursor);
    return html`<div
      class="grid"
      role="grid"
      tabindex="0"
      aria-label=${this.model.label}
      aria-rowcount=${lines.length + 1}
      aria-activedescendant=${cursorIndex === -1 ? nothing : `row-${first + cursorIndex}`}
      style=${styleMap({ '--columns': columns.map(({ width }) => width).join(' '), '--row-height': `${ROW_HEIGHT}px` })}
      @scroll=${this.measure}
      @keydown=${this.onKeyDown}
    >
      <div class="header" role="row" aria-rowindex="1">
        ${columns.map((column) => this.renderHeader(column))}
      </div>
      <div
        role="rowgroup"
        style=${styleMap({ height: `${lines.length * ROW_HEIGHT}px`, paddingTop: `${first * ROW_HEIGHT}px` })}
      >
        ${repeat(
          inView,
          ({ key }) => key,
          (line, index) => this.renderLine(line, first + index, columns),
        )}
      </div>
    </div>`;
  }

  private renderHeader({ title, numeric, sortKey }: Column<Row>): TemplateResult {
    const sort = this.sort?.column === title ? this.sort : undefined;
    const cycle = (): unknown =>
      (this.sort = sort?.descending ? undefined : { column: title, descending: sort !== undefined });
    const arrow = sort ? icon(sort.descending ? 'unfolded' : 'ascending') : nothing;
    return html`<div
      role="columnheader"
      class=${numeric ? 'numeric' : nothing}
      aria-sort=${sort ? (sort.descending ? 'descending' : 'ascending') : nothing}
    >
      ${sortKey ? html`<button class="sort" @click=${cycle}>${title}${arrow}</button>` : title}
    </div>`;
  }

  private renderLine(line: Line<Row>, index: number, columns: Column<Row>[]): TemplateResult {
    const cells =
      'row' in line
        ? columns.map(
            ({ cell, numeric }) =>
              html`<div role="gridcell" class=${numeric ? 'numeric' : nothing}>${cell(line.row)}</div>`,
          )
        : html`<div role="gridcell" class="heading" aria-expanded=${line.unfolded}>
            ${icon(line.unfolded ? 'unfolded' : 'folded')}<span>${line.heading}</span
            ><span class="subtle">(${line.size})</span>
          </div>`;
    return html`<div
      role="row"
      id="row-${index}"
      class="line ${index % 2 ? 'odd' : ''} ${line.key === this.cursor ? 'cursor' : ''} ${'group' in line ? 'member' : ''}"
      aria-rowindex=${index + 2}
      aria-selected=${line.key === this.selected}
      @click=${() => ('row' in line ? this.moveTo(line) : this.activate(line))}
      @dblclick=${() => 'row' in line && this.activate(line)}
    >
      ${cells}
    </div>`;
  }

  private onKeyDown(event: KeyboardEvent): void {
    if (event.target !== event.currentTarget) return;
    const index = this.lines.findIndex(({ key }) => key === this.cursor);
    const line = this.lines[index];
    const page = Math.floor(this.view.height / ROW_HEIGHT) - 1;
    const steps: Record<string, number> = {
      ArrowDown: 1,
      ArrowUp: -1,
      PageDown: page,
      PageUp: -page,
      End: Infinity,
      Home: -Infinity,
    };
    const step = steps[event.key];
    const togglesGroup =
      line && 'heading' in line && [' ', line.unfolded ? 'ArrowLeft' : 'ArrowRight'].includes(event.key);

    if (step !== undefined)
      this.moveTo(this.lines[Math.max(0, Math.min(index + step, this.lines.length - 1))]);
    else if (line && (event.key === 'Enter' || togglesGroup)) this.activate(line);
    else return;
    event.preventDefault();
  }

  private moveTo(line: Line<Row> | undefined): void {
    this.cursor = line?.key;
    if (line && 'row' in line) this.dispatchEvent(new CustomEvent('pick', { detail: line.key }));
  }

  private activate(line: Line<Row>): void {
    this.cursor = line.key;
    if ('row' in line) this.model.open?.(line.row);
    else this.toggle(line.heading);
  }

  private toggle(group: string): void {
    this.unfolded = this.unfolded.symmetricDifference(new Set([group]));
  }

  private measure(): void {
    this.view = { top: this.grid?.scrollTop ?? 0, width: this.clientWidth, height: this.clientHeight };
  }

  private revealCursor(): void {
    const { grid } = this;
    const index = this.lines.findIndex(({ key }) => key === this.cursor);
    if (!grid || index === -1) return;
    // The header is sticky, and covers one row.
    const lowest = (index + 2) * ROW_HEIGHT - grid.clientHeight;
    grid.scrollTop = Math.min(index * ROW_HEIGHT, Math.max(grid.scrollTop, lowest));
  }
}
