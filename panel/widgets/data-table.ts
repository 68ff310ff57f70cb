import { html, nothing, type PropertyValues, type TemplateResult } from 'lit';
import { customElement, property, state } from 'lit/decorators.js';
import { repeat } from 'lit/directives/repeat.js';
import { styleMap } from 'lit/directives/style-map.js';
import { ColumnLayout } from './column-layout.ts';
import type { Column } from './columns.ts';
import type { Action } from './controls.ts';
import { LightElement } from './light-element.ts';
import { Memo } from './memo.ts';
import { isMenuKey, openMenu } from './menu.ts';
import { lineCells } from './table-cells.ts';
import { tableHeader } from './table-header.ts';
import { arrange, keysAbove, type Line, type Nesting, type Sort } from './table-lines.ts';

/** Rows all have this height, so which of them are in view is arithmetic and nothing needs measuring. */
const ROW_HEIGHT = 21;
const SPARE_ROWS = 5;

export interface TableModel<Row> extends Nesting<Row> {
  /** The choices for its columns are remembered under this. */
  label: string;
  /** All of them, whatever the filter. */
  rows: readonly Row[];
  columns: Column<Row>[];
  /** What a heading says of the rows beneath it, after their number. */
  noteOn?(members: readonly Row[]): unknown;
  /** What Enter and a double click do. */
  open?(row: Row): void;
  /** Its context menu, in groups. */
  menuOf?(row: Row): Action[][];
}

/** A windowed table that sorts, folds groups and works by keyboard. It fires `pick` with the key of the chosen row. */
@customElement('data-table')
export class DataTable<Row> extends LightElement {
  @property({ attribute: false }) model!: TableModel<Row>;
  @property({ attribute: false }) rows: readonly Row[] = [];
  @property({ attribute: false }) selected?: string;
  @property({ attribute: false }) isFiltered = false;

  @state() private sort?: Sort;
  @state() private unfolded: ReadonlyMap<string, boolean> = new Map();
  /** The line that the keyboard is on: the selected row, or a group's heading. */
  @state() private cursor?: string;
  @state() private view = { top: 0, width: 0, height: 0 };

  private lines: Line<Row>[] = [];
  private layout!: ColumnLayout<Row>;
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
    const { model, rows, isFiltered } = this;
    if (this.layout?.table !== model.label) {
      this.layout = new ColumnLayout(model.label, () => this.requestUpdate());
      this.sort = undefined;
    }
    if (changed.has('selected') && this.selected !== undefined) {
      this.cursor = this.selected;
      const row = rows.find((each) => model.keyOf(each) === this.selected);
      const isInSight = this.lines.some(({ key }) => key === this.selected);
      if (row && !isInSight) this.setUnfolded(keysAbove(row, model), true);
    }
    const { sort, unfolded } = this;
    this.lines = this.arranged.of([rows, sort, unfolded, isFiltered, model.foldersOf], () =>
      arrange(rows, {
        ...model,
        sortKey: model.columns.find(({ title }) => title === sort?.column)?.sortKey,
        descending: sort?.descending,
        choices: unfolded,
        unfoldsHeadings: isFiltered,
      }),
    );
  }

  protected override updated(changed: PropertyValues): void {
    if (changed.has('cursor')) this.revealCursor();
  }

  protected override render(): TemplateResult {
    const { lines, view, model, layout, sort } = this;
    const columns = layout.shown(model.columns, model.rows, view.width);
    const shown = Math.ceil(view.height / ROW_HEIGHT) + 2 * SPARE_ROWS;
    const first = Math.max(0, Math.min(Math.floor(view.top / ROW_HEIGHT) - SPARE_ROWS, lines.length - shown));
    const inView = lines.slice(first, first + shown);
    const cursorIndex = inView.findIndex(({ key }) => key === this.cursor);
    return html`<div
      class="grid ${lines.some(({ unfolded }) => unfolded !== undefined) ? 'nested' : ''}"
      role="grid"
      tabindex="0"
      aria-label=${this.model.label}
      aria-rowcount=${lines.length + 1}
      aria-activedescendant=${cursorIndex === -1 ? nothing : `row-${first + cursorIndex}`}
      style=${styleMap({ '--columns': layout.tracks(columns), '--row-height': `${ROW_HEIGHT}px` })}
      @scroll=${this.measure}
      @keydown=${this.onKeyDown}
    >
      ${tableHeader({ columns: model.columns, shown: columns, layout, sort, onSort: (next) => (this.sort = next) })}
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

  private renderLine(line: Line<Row>, index: number, columns: Column<Row>[]): TemplateResult {
    return html`<div
      role="row"
      id="row-${index}"
      class="line ${index % 2 ? 'odd' : ''} ${line.key === this.cursor ? 'cursor' : ''}"
      aria-rowindex=${index + 2}
      aria-selected=${line.key === this.selected}
      @click=${() => ('row' in line ? this.moveTo(line) : this.activate(line))}
      @dblclick=${() => 'row' in line && this.activate(line)}
      @contextmenu=${(event: Event) => this.showMenu(event, line)}
    >
      ${lineCells(line, { columns, noteOn: this.model.noteOn, onToggle: () => this.toggle(line) })}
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
    if (step !== undefined)
      this.moveTo(this.lines[Math.max(0, Math.min(index + step, this.lines.length - 1))]);
    else if (!line) return;
    else if (event.key === 'Enter') this.activate(line);
    else if (isMenuKey(event)) this.showMenu(event, line);
    else if ([' ', line.unfolded ? 'ArrowLeft' : 'ArrowRight'].includes(event.key)) this.toggle(line);
    else if (event.key === 'ArrowLeft')
      this.moveTo(this.lines.findLast(({ depth }, at) => at < index && depth < line.depth) ?? line);
    else return;
    event.preventDefault();
  }

  private showMenu(event: Event, line: Line<Row>): void {
    this.cursor = line.key;
    const groups = 'row' in line ? this.model.menuOf?.(line.row) : undefined;
    openMenu(event, groups ?? [], this.querySelector('.cursor') ?? this);
  }

  private moveTo(line: Line<Row> | undefined): void {
    this.cursor = line?.key;
    if (line && 'row' in line)
      this.dispatchEvent(new CustomEvent('pick', { detail: line.key, bubbles: true }));
  }

  private activate(line: Line<Row>): void {
    this.cursor = line.key;
    if ('row' in line) this.model.open?.(line.row);
    else this.toggle(line);
  }

  private toggle({ key, unfolded }: Line<Row>): void {
    if (unfolded !== undefined) this.setUnfolded([key], !unfolded);
  }

  private setUnfolded(keys: string[], unfolded: boolean): void {
    this.unfolded = new Map([...this.unfolded, ...keys.map((key) => [key, unfolded] as const)]);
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
