import type { ModuleFacts } from '../../agent/adapter.ts';
import type { AdapterHost } from '../../agent/host.ts';
import { download } from '../../agent/page/download.ts';
import { intercept } from '../../agent/page/intercept.ts';
import { listen } from '../../agent/page/natives.ts';
import { bytesOf } from '../shared/measures.ts';
import { type ClientVersion, type ClientVersions, runtimeConfig } from './internals.ts';
import { idOfStyleSource, originOf } from './module-ids.ts';

const HANDLED_BY = { framework: 'Meteor', what: 'styles' } as const;

/** The text of each file, and the address under which Sources has it. */
type Sources = Map<string, { url: string; text: string }>;

/** The eager stylesheets. They are no modules: Meteor merges them into one, and swaps its link when that changes. */
export class Stylesheets {
  private sources: Sources = new Map();
  private reading?: Promise<unknown>;

  constructor(
    versions: ClientVersions,
    private readonly arch: string,
    private readonly host: AdapterHost,
  ) {
    // The server forgets the map with the next save.
    listen(document, 'DOMContentLoaded', () => void this.catchUp());
    intercept(versions, 'watch', ({ args: [watcher, ...rest], proceed }) =>
      watcher?.name === 'check' ? proceed([this.takingSwaps(watcher), ...rest]) : proceed(),
    );
  }

  describe(id: string): ModuleFacts | undefined {
    const source = this.sources.get(id);
    return source && { ...originOf(id), url: source.url, size: bytesOf(source.text), handledBy: HANDLED_BY };
  }

  sourceOf(id: string): string | undefined {
    return this.sources.get(id)?.text;
  }

  catchUp(): Promise<unknown> | undefined {
    if (document.readyState === 'loading') return undefined;
    return (this.reading ??= this.read(links().map(({ href }) => href)));
  }

  /** `check` is the package autoupdate's, and swaps the links when it sees a new version of them. */
  private takingSwaps(check: (version: ClientVersion) => void): typeof check {
    const own = { ...runtimeConfig().autoupdate?.versions?.[this.arch] };
    let waiting = 0;
    return (version) => {
      if (version._id !== this.arch || version.versionNonRefreshable !== own.versionNonRefreshable)
        return check(version);
      // Any later call would swap what is held.
      if (version.versionRefreshable === own.versionRefreshable)
        return waiting > 0 ? undefined : check(version);
      own.versionRefreshable = version.versionRefreshable;
      waiting++;
      const apply = async (): Promise<void> => {
        waiting--;
        await swapped(() => check(version));
      };
      const urls = version.assets?.map(({ url }) => url) ?? [];
      const saved = Promise.resolve(this.catchUp()).then(() => this.read(urls));
      this.reading = saved;
      const handledBy = { kind: 'framework', ...HANDLED_BY } as const;
      void saved.then((changed) => this.host.updates.receive({ trigger: 'save', changed, handledBy, apply }));
    };
  }

  /** Resolves to the files that are new, gone or changed. */
  private async read(urls: string[]): Promise<string[]> {
    const before = this.sources;
    const found = await Promise.all(urls.map(sourcesOf)).catch(() => undefined);
    if (!found) return [];
    this.sources = new Map(found.flatMap((sources) => [...sources]));
    const ids = new Set([...this.sources.keys(), ...before.keys()]);
    const changed = [...ids].filter((id) => before.get(id)?.text !== this.sources.get(id)?.text);
    for (const id of changed) this.host.modules.touch(id);
    return changed;
  }
}

function links(): HTMLLinkElement[] {
  return [...document.querySelectorAll<HTMLLinkElement>('link.__meteor-css__')];
}

/** Settles when the links that `swap` adds have loaded. It does that in a microtask. */
async function swapped(swap: () => void): Promise<void> {
  const before = links();
  swap();
  await undefined;
  const loads = links()
    .filter((link) => !before.includes(link))
    .map((link) => new Promise((resolve) => ['load', 'error'].forEach((end) => listen(link, end, resolve))));
  await Promise.all(loads);
}

async function sourcesOf(stylesheet: string): Promise<Sources> {
  const { headers, url } = await download(stylesheet);
  const address = headers.get('x-sourcemap') ?? headers.get('sourcemap');
  if (address === null) return new Map();
  const map: { sources: string[]; sourcesContent?: (string | null)[] } = JSON.parse(
    (await download(new URL(address, url).href)).text,
  );
  return new Map(
    map.sources.flatMap((source, index) => {
      const [id, text] = [idOfStyleSource(source, map.sources), map.sourcesContent?.[index]];
      return id !== undefined && typeof text === 'string' ? [[id, { url: source, text }]] : [];
    }),
  );
}
