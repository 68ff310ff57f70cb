import type { Browser, Runtime } from 'webextension-polyfill';
import type { SiteStatus, Transport, TransportListener } from '../panel/transport.ts';
import type { PanelMessage } from '../runtime/model/messages.ts';
import { evaluateIn } from './evaluate.ts';
import { PRESENT, PROBE } from './signals.ts';
import { accessTo } from './site-access.ts';
import { SourcesPanel } from './sources-panel.ts';

/** After a navigation the content script may not have started yet, and some runtimes show only once they run. */
const PROBE_DELAYS_MS = [300, 1000, 3000];
/** While DevTools is still starting, it cannot say what page it is on. */
const FIRST_PROBE_INTERVAL_MS = 1000;

/**
 * Connects the panel straight to the frames of its tab. The service worker has no part in it,
 * so nothing is lost when Chrome stops that.
 */
export class DevToolsTransport implements Transport {
  private readonly tabId: number;
  private readonly ports = new Map<number, { port: Runtime.Port; documentId: string | undefined }>();
  private readonly sources: SourcesPanel;
  private listener?: TransportListener;
  private firstProbes?: ReturnType<typeof setInterval>;

  constructor(private readonly browser: Browser) {
    this.tabId = browser.devtools.inspectedWindow.tabId;
    this.sources = new SourcesPanel(browser.devtools);
  }

  start(listener: TransportListener): void {
    this.listener = listener;
    this.browser.runtime.onMessage.addListener((message: unknown, sender: Runtime.MessageSender) => {
      if (message === PRESENT && sender.tab?.id === this.tabId) this.connect(sender);
    });
    this.browser.devtools.network.onNavigated.addListener(() => this.probeSoon());
    this.browser.permissions.onAdded.addListener(() => this.probe());
    this.firstProbes = setInterval(() => this.probe(), FIRST_PROBE_INTERVAL_MS);
    this.probe();
    this.probeSoon();
  }

  send(frame: number, message: PanelMessage): void {
    this.ports.get(frame)?.port.postMessage(JSON.stringify(message));
  }

  openSource(url: string, line: number, column: number): Promise<boolean> {
    return this.sources.open(url, line, column);
  }

  readSource(url: string): Promise<string | undefined> {
    return this.sources.read(url);
  }

  reloadPage(): void {
    this.browser.devtools.inspectedWindow.reload({});
  }

  private probeSoon(): void {
    for (const delay of PROBE_DELAYS_MS) setTimeout(() => this.probe(), delay);
  }

  private async probe(): Promise<void> {
    const { tabs } = this.browser;
    tabs.sendMessage(this.tabId, PROBE).catch(() => {});
    const answered = await tabs.sendMessage(this.tabId, PROBE, { frameId: 0 }).catch(() => false);
    const status: SiteStatus | undefined = answered ? { kind: 'listening' } : await this.whyUnanswered();
    if (!status) return;
    clearInterval(this.firstProbes);
    this.listener?.siteChanged(status);
  }

  /** Undefined if DevTools cannot yet say what page it is on. */
  private async whyUnanswered(): Promise<SiteStatus | undefined> {
    const url = await evaluateIn(this.browser.devtools, 'location.href');
    if (typeof url !== 'string') return undefined;
    const access = await accessTo(this.browser, url);
    if (access === 'impossible') return { kind: 'unsupported' };
    return access === 'off' ? { kind: 'not-enabled', origin: new URL(url).origin } : { kind: 'needs-reload' };
  }

  /** Routed by document: a frame keeps its id when it navigates, and a prerendered page shares its tab's. */
  private connect({
    frameId = 0,
    url = '',
    documentId,
  }: Runtime.MessageSender & { documentId?: string }): void {
    const existing = this.ports.get(frameId);
    if (existing && existing.documentId === documentId) return;
    existing?.port.disconnect();

    const port = this.browser.tabs.connect(this.tabId, { frameId, documentId } as { frameId: number });
    this.ports.set(frameId, { port, documentId });
    port.onMessage.addListener((text) => this.listener?.received(frameId, text));
    port.onDisconnect.addListener(() => {
      // Chrome logs the reason for a disconnection unless it is read.
      void this.browser.runtime.lastError;
      if (this.ports.get(frameId)?.port !== port) return;
      this.ports.delete(frameId);
      this.listener?.frameClosed(frameId);
      setTimeout(() => this.probe(), PROBE_DELAYS_MS[0]);
    });
    this.listener?.frameOpened(frameId, url);
  }
}
