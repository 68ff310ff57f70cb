import { html, type TemplateResult } from 'lit';

export function bar(label: string, value: number, most: number): TemplateResult {
  return html`<p>
    <label>${label} <meter value=${value} max=${most}></meter> ${value}</label>
  </p>`;
}
