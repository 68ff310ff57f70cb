import type { Runtime } from 'webextension-polyfill';
import { FROM_AGENT_EVENT, PRESENT_MESSAGE, TO_AGENT_EVENT } from '../runtime/model/bridge.ts';
import { LIMITS } from '../runtime/model/limits.ts';
import type { PanelMessage } from '../runtime/model/messages.ts';
import { PRESENT, PROBE } from './signals.ts';

const SECOND_MS = 1000;

const noPanelIsOpen = (): void => {};

/** Carries text between a frame's agent and the panel. It acts on nothing that the page says. */
export class Relay {
  private port?: Runtime.Port;
  /** One announcement for each probe, so that a page cannot flood the extension with them. */
  private mayAnnounce = true;
  private budget = { since: 0, messages: 0, characters: 0, exhausted: false };

  constructor(
    private readonly runtime: Pick<Runtime.Static, 'id' | 'sendMessage' | 'onMessage' | 'onConnect'>,
    private readonly page: Pick<Window, 'document' | 'addEventListener' | 'dispatchEvent'>,
  ) {
    page.addEventListener(FROM_AGENT_EVENT, (event) => this.fromAgent((event as CustomEvent).detail));
    runtime.onConnect.addListener((port) => this.open(port));
    runtime.onMessage.addListener((message: unknown) => {
      if (message !== PROBE) return undefined;
      this.probe();
      return Promise.resolve(true);
    });
    // The back/forward cache keeps the page and kills its port.
    page.addEventListener('pagehide', (event) => event.isTrusted && event.persisted && this.close());
    page.addEventListener('pageshow', (event) => event.isTrusted && event.persisted && this.probe());
    page.document.addEventListener('prerenderingchange', () => this.probe(), { once: true });
  }

  private probe(): void {
    this.mayAnnounce = true;
    this.toAgent({ type: 'probe' });
  }

  private open(port: Runtime.Port): void {
    this.port?.disconnect();
    this.port = port;
    port.onMessage.addListener((text) => this.dispatch(String(text)));
    port.onDisconnect.addListener(() => this.port === port && this.close());
  }

  private close(): void {
    if (!this.port) return;
    if (!this.isOrphaned) this.port.disconnect();
    this.port = undefined;
    this.toAgent({ type: 'disconnect' });
  }

  /** The extension was reloaded or removed under this page, and any call to it would throw. */
  private get isOrphaned(): boolean {
    try {
      return this.runtime.id === undefined;
    } catch {
      return true;
    }
  }

  private fromAgent(text: unknown): void {
    if (this.isOrphaned) return this.close();
    if (text === PRESENT_MESSAGE) return this.announce();
    if (!this.port || typeof text !== 'string' || !this.spend(text)) return;
    // The panel refuses an oversized message, and says so; one character too many is enough for that.
    this.port.postMessage(text.slice(0, LIMITS.messageLength + 1));
  }

  private announce(): void {
    if (this.port || !this.mayAnnounce || Reflect.get(this.page.document, 'prerendering')) return;
    this.mayAnnounce = false;
    // The message may start the extension's worker, so it waits for the script that is starting the app.
    setTimeout(() => this.isOrphaned || this.runtime.sendMessage(PRESENT).catch(noPanelIsOpen));
  }

  /** Past the limits, messages are dropped for the rest of the second, and then the whole state is asked for again. */
  private spend(text: string): boolean {
    const now = performance.now();
    if (now - this.budget.since >= SECOND_MS)
      this.budget = { since: now, messages: 0, characters: 0, exhausted: false };
    const { budget } = this;
    budget.characters += text.length;
    if (++budget.messages <= LIMITS.messagesPerSecond && budget.characters <= LIMITS.charactersPerSecond)
      return true;
    if (!budget.exhausted) setTimeout(() => this.port && this.toAgent({ type: 'connect' }), SECOND_MS);
    budget.exhausted = true;
    return false;
  }

  private toAgent(message: PanelMessage): void {
    this.dispatch(JSON.stringify(message));
  }

  private dispatch(detail: string): void {
    this.page.dispatchEvent(new CustomEvent(TO_AGENT_EVENT, { detail }));
  }
}
