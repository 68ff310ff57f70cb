import { html, nothing, type TemplateResult } from 'lit';
import { styleMap } from 'lit/directives/style-map.js';
import { formatNumber } from '../../common/format.ts';
import type { Column } from './columns.ts';
import { icon } from './icons.ts';
import type { Line } from './table-lines.ts';

export interface LineLook<Row> {
  columns: Column<Row>[];
  noteOn?(members: readonly Row[]): unknown;
  onToggle(): void;
}

/** The cells of one line. The first is indented, and has the arrow of a line that folds. */
export function lineCells<Row>(line: Line<Row>, { columns, noteOn, onToggle }: LineLook<Row>): unknown {
  const { depth, unfolded } = line;
  const toggle = (event: Event): void => {
    event.stopPropagation();
    onToggle();
  };
  const arrow =
    unfolded === undefined
      ? nothing
      : html`<span class="arrow" @click=${toggle} @dblclick=${(event: Event) => event.stopPropagation()}
          >${icon(unfolded ? 'unfolded' : 'folded')}</span
        >`;
  const firstCell = (classes: string, content: unknown): TemplateResult =>
    html`<div
      role="gridcell"
      class="first ${classes}"
      aria-expanded=${unfolded ?? nothing}
      style=${styleMap({ '--depth': depth })}
    >
      ${arrow}${content}
    </div>`;

  if ('heading' in line) {
    const size = html`<span class="subtle">(${formatNumber(line.members.length)})</span>`;
    return firstCell('heading', html`<span>${line.heading}</span>${size}${noteOn?.(line.members)}`);
  }
  return columns.map(({ cell, numeric }, index) =>
    index === 0
      ? firstCell(numeric ? 'numeric' : '', cell(line.row))
      : html`<div role="gridcell" class=${numeric ? 'numeric' : nothing}>${cell(line.row)}</div>`,
  );
}
