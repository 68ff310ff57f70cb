import type { ModulesHost } from '../../agent/host.ts';
import { download } from '../../agent/page/download.ts';
import { isReadable, withoutQuery } from '../../agent/page/resource-log.ts';
import type { NextBundler } from './next-bundler.ts';

interface Section {
  name: string;
  text: string;
}

/** By the id of each file. */
type Sections = Map<string, Section>;

/** The CSS files of the page. No module need run for one: Next swaps the link of a chunk, and names no file. */
export class Stylesheets {
  private readonly chunks = new Map<string, Sections>();
  private readonly loaded = new Set<string>();
  private readonly reading = new Map<string, Promise<unknown>>();

  constructor(
    private readonly bundler: NextBundler,
    private readonly modules: ModulesHost,
  ) {}

  get fileIds(): string[] {
    return [...this.chunks.values()].flatMap((sections) => [...sections.keys()]);
  }

  get(id: string): Section | undefined {
    return [...this.chunks.values()].find((sections) => sections.has(id))?.get(id);
  }

  noteLoaded(url: string): void {
    // Under webpack a chunk that has changed comes with a new query.
    if (!this.loaded.has(url)) void this.read(url, 'force-cache');
    this.loaded.add(url);
  }

  forget(url: string): void {
    for (const id of this.chunks.get(url)?.keys() ?? []) this.modules.touch(id);
    this.chunks.delete(url);
    this.loaded.delete(url);
  }

  /** Resolves to the files that differ from what was last seen of this chunk. */
  async changedIn(url: string): Promise<string[]> {
    return isReadable(url) ? this.read(url, 'no-store') : [];
  }

  async settle(): Promise<void> {
    await Promise.all(this.reading.values());
  }

  private read(url: string, cache: RequestCache): Promise<string[]> {
    const chunk = withoutQuery(url);
    const changed = Promise.all([download(url, cache), this.reading.get(chunk)]).then(
      ([{ text }]) => this.compare(chunk, this.split(text)),
      () => [],
    );
    this.reading.set(chunk, changed);
    return changed;
  }

  private compare(chunk: string, after: Sections): string[] {
    const before = this.chunks.get(chunk);
    this.chunks.set(chunk, after);
    for (const id of [...(before?.keys() ?? []), ...after.keys()]) this.modules.touch(id);
    return [...after]
      .filter(([id, { text }]) => before?.has(id) && before.get(id)?.text !== text)
      .map(([id]) => id);
  }

  private split(chunk: string): Sections {
    const [, ...parts] = chunk.replace(/\/\*# sourceMappingURL=.*/, '').split(this.bundler.styleHeading);
    const sections: Sections = new Map();
    for (let at = 0; at < parts.length; at += 2) {
      const [name = '', text = ''] = parts.slice(at, at + 2);
      sections.set(this.bundler.fileOf(name), { name, text: text.trim() });
    }
    return sections;
  }
}
