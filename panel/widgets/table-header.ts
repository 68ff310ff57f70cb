import { html, nothing, type TemplateResult } from 'lit';
import type { ColumnLayout } from './column-layout.ts';
import type { Column } from './columns.ts';
import { icon } from './icons.ts';
import { isMenuKey, openMenu } from './menu.ts';
import type { Sort } from './table-lines.ts';

const KEY_STEPS: Record<string, number> = { ArrowLeft: -16, ArrowRight: 16 };

export interface Header<Row> {
  columns: Column<Row>[];
  shown: Column<Row>[];
  layout: ColumnLayout<Row>;
  sort: Sort | undefined;
  onSort(sort: Sort | undefined): void;
}

/** A click on a title sorts, a drag between two or an arrow key resizes, and the context menu hides and shows. */
export function tableHeader<Row>(header: Header<Row>): TemplateResult {
  const { columns, shown, layout } = header;
  const showMenu = (event: Event): void => openMenu(event, layout.menu(columns, shown));
  return html`<div
    class="header"
    role="row"
    aria-rowindex="1"
    @contextmenu=${showMenu}
    @keydown=${(event: KeyboardEvent) => isMenuKey(event) && showMenu(event)}
  >
    ${shown.map((column, index) => headerCell(header, column, index))}
  </div>`;
}

function headerCell<Row>(
  { shown, layout, sort: tableSort, onSort }: Header<Row>,
  { title, numeric, sortKey }: Column<Row>,
  index: number,
): TemplateResult {
  const sort = tableSort?.column === title ? tableSort : undefined;
  const cycle = (): unknown =>
    sortKey && onSort(sort?.descending ? undefined : { column: title, descending: sort !== undefined });
  const isLast = index === shown.length - 1;

  const resizeByKey = (event: KeyboardEvent): void => {
    const step = KEY_STEPS[event.key];
    if (step === undefined) return;
    event.preventDefault();
    layout.resize(shown, widthsAround(event), isLast ? index - 1 : index, step);
  };
  const resizeByDrag = (start: PointerEvent): void => {
    const [handle, widths] = [start.currentTarget as HTMLElement, widthsAround(start)];
    start.preventDefault();
    handle.onpointermove = ({ clientX }) => layout.resize(shown, widths, index, clientX - start.clientX);
    handle.onlostpointercapture = () => (handle.onpointermove = null);
    handle.setPointerCapture(start.pointerId);
  };

  return html`<div
    role="columnheader"
    class=${numeric ? 'numeric' : nothing}
    aria-sort=${sort ? (sort.descending ? 'descending' : 'ascending') : nothing}
  >
    <button
      class="sort"
      aria-keyshortcuts="ArrowLeft ArrowRight Shift+F10"
      @click=${cycle}
      @keydown=${resizeByKey}
    >
      ${title}${sort ? icon(sort.descending ? 'unfolded' : 'ascending') : nothing}
    </button>
    ${isLast ? nothing : html`<span class="resizer" @pointerdown=${resizeByDrag}></span>`}
  </div>`;
}

function widthsAround({ currentTarget }: Event): number[] {
  const cells = (currentTarget as HTMLElement).closest('.header')?.children ?? [];
  return [...cells].map((cell) => Math.round(cell.getBoundingClientRect().width));
}
