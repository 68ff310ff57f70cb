import type { Browser } from 'webextension-polyfill';
import { evaluateIn } from './evaluate.ts';
import {
  loadAnchor,
  DROP_ANCHOR,
  findHiddenOriginal,
  type Original,
  REVEAL_ANCHOR,
} from './hidden-originals.ts';

/** Sources has a file only once DevTools has read its source map. */
const OPEN_DELAYS_MS = [0, 250, 500, 1000];
/** With source maps off, DevTools never reads that of an anchor. */
const ANCHOR_PATIENCE_MS = 1000;

// The polyfill has no types for these, and would turn their callbacks into promises only for some.

interface Resource {
  url: string;
  getContent(done: (text?: string, encoding?: string) => void): void;
}

interface InspectedWindow {
  getResources(done: (resources: Resource[]) => void): void;
  onResourceAdded: Record<'addListener' | 'removeListener', (listener: (resource: Resource) => void) => void>;
}

interface Panels {
  openResource(
    url: string,
    line: number,
    column: number,
    done: (status?: { isError?: boolean }) => void,
  ): void;
}

/** Reads and opens the files of DevTools' Sources panel. Lines and columns count from 1. */
export class SourcesPanel {
  constructor(private readonly devtools: Browser['devtools']) {}

  /** Resolves to whether it has the file. */
  async open(url: string, line: number, column: number): Promise<boolean> {
    const files = {
      urls: (await this.resources()).map((each) => each.url),
      read: (each: string) => this.read(each),
    };
    const original = await findHiddenOriginal(files, url, line, column).catch(() => undefined);
    if (original && (await this.reveal(original))) return true;

    const panels = this.devtools.panels as unknown as Panels;
    for (const delay of OPEN_DELAYS_MS) {
      await new Promise((resolve) => setTimeout(resolve, delay));
      const opened = await new Promise((resolve) =>
        panels.openResource(url, line - 1, column - 1, (status) => resolve(!status?.isError)),
      );
      if (opened) return true;
    }
    return false;
  }

  async read(url: string): Promise<string | undefined> {
    const resource = (await this.resources()).findLast((each) => each.url === url);
    return (
      resource &&
      new Promise((resolve) =>
        resource.getContent((text, encoding) => resolve((!encoding && text) || undefined)),
      )
    );
  }

  private get page(): InspectedWindow {
    return this.devtools.inspectedWindow as unknown as InspectedWindow;
  }

  private resources(): Promise<Resource[]> {
    return new Promise((resolve) => this.page.getResources(resolve));
  }

  private async reveal(original: Original): Promise<boolean> {
    const { onResourceAdded } = this.page;
    const { promise, resolve } = Promise.withResolvers<boolean>();
    const onAdded = ({ url }: Resource): unknown => url === original.url && resolve(true);
    onResourceAdded.addListener(onAdded);
    setTimeout(() => resolve(false), ANCHOR_PATIENCE_MS);
    const isMapped = (await evaluateIn(this.devtools, loadAnchor(original))) === true && (await promise);
    onResourceAdded.removeListener(onAdded);
    return (await evaluateIn(this.devtools, isMapped ? REVEAL_ANCHOR : DROP_ANCHOR)) === true && isMapped;
  }
}
