import { css, html, LitElement, type TemplateResult } from 'lit';
import { customElement, property } from 'lit/decorators.js';

@customElement('star-rating')
export class StarRating extends LitElement {
  static styles = css`
    button {
      padding: 0;
      border: 0;
      background: none;
      color: #d9803b;
      font: inherit;
      cursor: pointer;
    }
  `;

  @property({ type: Number }) stars = 0;

  render(): TemplateResult[] {
    return [1, 2, 3, 4, 5].map((stars) => {
      const rate = (): boolean => this.dispatchEvent(new CustomEvent('rate', { detail: stars }));
      return html`<button aria-label="Rate ${stars} of 5" @click=${rate}>
        ${stars <= this.stars ? '★' : '☆'}
      </button>`;
    });
  }
}

// A custom element can be defined only once, so this module must never be re-run.
if (module.hot) module.hot.decline();
