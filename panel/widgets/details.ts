import { html, nothing, type TemplateResult } from 'lit';
import { count } from '../../common/format.ts';

/** Longer lists belong in a table, which is windowed and can be filtered. */
const MOST_ITEMS = 100;

export function section(title: string, content: unknown): TemplateResult {
  return html`<details open>
    <summary>${title}</summary>
    <div class="section">${content}</div>
  </details>`;
}

/** A section with one line for each item; nothing if there are none. */
export function listSection<Item>(
  title: string,
  items: readonly Item[],
  line: (item: Item) => unknown,
): TemplateResult | typeof nothing {
  return items.length === 0 ? nothing : section(`${title} (${items.length})`, lines(items, line));
}

export function lines<Item>(
  items: readonly Item[],
  line: (item: Item) => unknown,
  total = items.length,
): TemplateResult {
  const hidden = total - Math.min(items.length, MOST_ITEMS);
  return html`<ul>
    ${items.slice(0, MOST_ITEMS).map((item) => html`<li>${line(item)}</li>`)}
    ${hidden > 0 ? html`<li class="subtle">and ${count(hidden, 'other')}</li>` : nothing}
  </ul>`;
}

/** Names and values. A fact without a value is left out. */
export function facts(entries: [name: string, value: unknown][]): TemplateResult {
  const known = entries.filter(
    ([, value]) => value !== null && value !== undefined && value !== '' && value !== nothing,
  );
  return html`<dl>
    ${known.map(
      ([name, value]) =>
        html`<dt>${name}</dt>
          <dd>${value}</dd>`,
    )}
  </dl>`;
}

export function code(text: string): TemplateResult {
  return html`<pre>${text}</pre>`;
}

export function subtle(text: unknown): TemplateResult {
  return html`<span class="subtle">${text}</span>`;
}
