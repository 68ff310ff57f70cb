import { html, type TemplateResult } from 'lit';

export function view(): TemplateResult {
  return html`
    <h2>About</h2>
    <p>
      Nightstand is Hotscope's example app. This page was fetched when you first opened it, and no sooner.
    </p>
  `;
}
