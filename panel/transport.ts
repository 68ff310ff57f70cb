import type { PanelMessage } from '../runtime/model/messages.ts';

/** Whether an agent can be in the tab's top frame, and if not, why. */
export type SiteStatus =
  | { kind: 'listening' }
  | { kind: 'needs-reload' }
  | { kind: 'not-enabled'; origin: string }
  | { kind: 'unsupported' };

export interface TransportListener {
  /** A frame has a runtime. Frame 0 is the top one; a frame keeps its id when it navigates. */
  frameOpened(frame: number, url: string): void;
  frameClosed(frame: number): void;
  /** Whatever the page sent, unchecked. */
  received(frame: number, text: unknown): void;
  siteChanged(status: SiteStatus): void;
}

/** All that the panel knows of the world outside it. */
export interface Transport {
  start(listener: TransportListener): void;
  send(frame: number, message: PanelMessage): void;
  /** Resolves to whether Sources has the file. Lines and columns count from 1. */
  openSource(url: string, line: number, column: number): Promise<boolean>;
  /** The text of a file in Sources; undefined if that has no such file. */
  readSource(url: string): Promise<string | undefined>;
  reloadPage(): void;
}
