import type { Browser, Runtime } from 'webextension-polyfill';
import { count } from '../common/format.ts';
import { ERRORS_CHANGED, type FrameErrors, RECOUNT } from './signals.ts';

const MOST_SHOWN = 99;
const RED = '#b3261e';

/** Colours the icon of a tab that has a runtime, and puts its count of errors on it. */
export class ToolbarIcon {
  /** By tab and frame. Chrome may stop the worker and lose this, so each change starts a new count. */
  private readonly errors = new Map<number, Map<number, number>>();
  private drawing: Promise<unknown> = Promise.resolve();

  constructor(private readonly browser: Pick<Browser, 'action' | 'runtime' | 'tabs'>) {
    browser.runtime.onMessage.addListener((message: unknown, { tab, frameId = 0 }: Runtime.MessageSender) => {
      if (tab?.id === undefined) return undefined;
      if (message === ERRORS_CHANGED) this.recount(tab.id);
      else if (message instanceof Object) this.note(tab.id, frameId, message as FrameErrors);
      return undefined;
    });
    browser.tabs.onRemoved.addListener((tabId) => this.errors.delete(tabId));
  }

  private async recount(tabId: number): Promise<void> {
    this.errors.delete(tabId);
    await this.browser.tabs.sendMessage(tabId, RECOUNT).catch(() => {});
    this.drawInTurn(tabId);
  }

  private note(tabId: number, frameId: number, { errors }: FrameErrors): void {
    this.errors.set(tabId, (this.errors.get(tabId) ?? new Map()).set(frameId, errors));
    this.drawInTurn(tabId);
  }

  /** It fails for a tab that has closed. */
  private drawInTurn(tabId: number): void {
    this.drawing = this.drawing.then(() => this.draw(tabId)).catch(() => {});
  }

  private async draw(tabId: number): Promise<void> {
    const byFrame = [...(this.errors.get(tabId)?.values() ?? [])];
    const { action } = this.browser;
    const hasRuntime = byFrame.length > 0;
    const errors = byFrame.reduce((sum, each) => sum + each, 0);
    const pathOf = (size: number): string => `/extension/icons/${size}${hasRuntime ? '' : '-idle'}.png`;
    const found = `Hotscope: this page has a module runtime${errors > 0 ? `, with ${count(errors, 'error')}` : ''}`;
    await Promise.all([
      action.setIcon({ tabId, path: { 16: pathOf(16), 32: pathOf(32) } }),
      action.setTitle({ tabId, title: hasRuntime ? found : 'Hotscope' }),
      action.setBadgeText({ tabId, text: errors > MOST_SHOWN ? `${MOST_SHOWN}+` : String(errors || '') }),
      action.setBadgeBackgroundColor({ tabId, color: RED }),
    ]);
  }
}
