import { LitElement } from 'lit';

/** The panel has its document to itself, so its elements share one stylesheet and need no shadow roots. */
export class LightElement extends LitElement {
  protected override createRenderRoot(): HTMLElement {
    return this;
  }
}
