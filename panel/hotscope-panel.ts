import { html, type TemplateResult } from 'lit';
import { customElement, state } from 'lit/decorators.js';
import { cache } from 'lit/directives/cache.js';
import { banners, toast } from './banners.ts';
import './cleanup/cleanup-view.ts';
import { copyText } from './copy-text.ts';
import './dynamic/dynamic-view.ts';
import { fileInput } from './files.ts';
import './modules/modules-view.ts';
import './problems/problems-view.ts';
import { noRuntime } from './no-runtime.ts';
import type { Session } from './store/session.ts';
import type { Store } from './store/store.ts';
import { type Tab, tabStrip } from './tabs.ts';
import { toolbar } from './toolbar.ts';
import './updates/updates-view.ts';
import type { ViewContext } from './view-context.ts';
import { LightElement } from './widgets/light-element.ts';
import type { ListView } from './widgets/list-view.ts';

const CONFIRMATION_MS = 3000;

@customElement('hotscope-panel')
export class HotscopePanel extends LightElement {
  store!: Store;
  @state() private tab: Tab = 'Modules';
  private pendingFrame?: number;

  override connectedCallback(): void {
    super.connectedCallback();
    // However many events come, draw once a frame, and not at all while the panel is hidden.
    this.store.onChange = () => {
      this.pendingFrame ??= requestAnimationFrame(() => {
        this.pendingFrame = undefined;
        this.requestUpdate();
      });
    };
  }

  protected override render(): TemplateResult {
    const { store } = this;
    const { session } = store;
    return html`<main>
      ${cache(session ? this.renderSession(session) : noRuntime(store))} ${toast(store)}
      ${fileInput((file) => store.openRecording(file))}
    </main>`;
  }

  private renderSession(session: Session): TemplateResult {
    return html`
      <div class="top">
        ${tabStrip(this.tab, session.runtime, (tab) => (this.tab = tab))} ${toolbar(this.store, session)}
      </div>
      ${banners(this.store)}
      <div class="view" role="tabpanel" aria-label=${this.tab}>
        ${cache(this.renderView(this.contextOf(session)))}
      </div>
    `;
  }

  private renderView(context: ViewContext): TemplateResult {
    switch (this.tab) {
      case 'Modules':
        return html`<modules-view .context=${context}></modules-view>`;
      case 'Updates':
        return html`<updates-view .context=${context}></updates-view>`;
      case 'Problems':
        return html`<problems-view .context=${context}></problems-view>`;
      case 'Dynamic imports':
        return html`<dynamic-view .context=${context}></dynamic-view>`;
      case 'Cleanup':
        return html`<cleanup-view .context=${context}></cleanup-view>`;
    }
  }

  private contextOf(session: Session): ViewContext {
    return {
      session,
      showModule: (id) => this.showRow('Modules', id),
      showUpdate: (id) => this.showRow('Updates', String(id)),
      openSource: (url, line = 1, column = 1) => this.openSource(url, line, column),
      readSource: (url) => this.store.transport.readSource(url),
      copy: (text) => this.copy(text),
      confirm: (work) => this.store.report(work.then((text) => text && this.confirm(text))),
    };
  }

  private async showRow(tab: Tab, key: string): Promise<void> {
    this.tab = tab;
    await this.updateComplete;
    const view = this.querySelector<ListView<unknown>>('.view > *');
    view?.select(key);
    await view?.updateComplete;
    // The link that had the focus is gone.
    view?.focusRows();
  }

  private async openSource(url: string, line: number, column: number): Promise<void> {
    if (await this.store.transport.openSource(url, line, column)) return;
    this.store.say({
      kind: 'error',
      text: `Sources has no ${url}. It lists a file once the page has loaded it, if source maps are on.`,
    });
  }

  private copy(text: string): void {
    if (copyText(text)) this.confirm('Copied.');
    else this.store.say({ kind: 'error', text: 'The browser refused to copy.' });
  }

  private confirm(text: string): void {
    const { store } = this;
    const confirmation = { kind: 'info', text } as const;
    store.say(confirmation);
    setTimeout(() => store.message === confirmation && store.say(undefined), CONFIRMATION_MS);
  }
}
