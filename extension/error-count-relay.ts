import type { Runtime } from 'webextension-polyfill';
import { ERROR_COUNT_EVENT } from '../runtime/model/bridge.ts';
import { ERRORS_CHANGED, type FrameErrors, RECOUNT } from './signals.ts';

/** So that a page cannot keep the extension's worker busy. */
const SHORTEST_INTERVAL_MS = 250;

/** Passes a frame's count of errors on to the toolbar's icon. Until the agent has found a runtime, it sends nothing. */
export class ErrorCountRelay {
  private errors?: number;
  private isWaiting = false;
  private isShown = true;

  constructor(
    private readonly runtime: Pick<Runtime.Static, 'sendMessage' | 'onMessage'>,
    page: Pick<Window, 'document' | 'addEventListener'>,
  ) {
    page.addEventListener(ERROR_COUNT_EVENT, (event) => this.take((event as CustomEvent).detail));
    runtime.onMessage.addListener((message: unknown) => {
      const { errors, isShown } = this;
      if (
        message === RECOUNT &&
        errors !== undefined &&
        isShown &&
        !Reflect.get(page.document, 'prerendering')
      )
        this.send({ errors });
      return undefined;
    });
    // Chrome resets the icon when the tab navigates, but not when a frame goes or a kept page comes back.
    page.addEventListener('pagehide', ({ isTrusted }) => isTrusted && this.show(false));
    page.addEventListener(
      'pageshow',
      ({ isTrusted, persisted }) => isTrusted && persisted && this.show(true),
    );
    page.document.addEventListener('prerenderingchange', () => this.show(true), { once: true });
  }

  private show(isShown: boolean): void {
    this.isShown = isShown;
    if (this.errors !== undefined) this.send(ERRORS_CHANGED);
  }

  private take(errors: unknown): void {
    if (!Number.isSafeInteger(errors) || (errors as number) < 0) return;
    this.errors = errors as number;
    if (this.isWaiting) return;
    this.isWaiting = true;
    setTimeout(() => {
      this.isWaiting = false;
      this.send(ERRORS_CHANGED);
    }, SHORTEST_INTERVAL_MS);
  }

  private async send(message: typeof ERRORS_CHANGED | FrameErrors): Promise<void> {
    try {
      await this.runtime.sendMessage(message);
    } catch {
      // The extension was reloaded or removed under this page.
    }
  }
}
