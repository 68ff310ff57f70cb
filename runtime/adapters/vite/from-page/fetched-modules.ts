import {
  codeLoads,
  flushResourceLog,
  hasFailed,
  onResource,
  type Resource,
} from '../../../agent/page/resource-log.ts';
import { type Addresses, timestampIn } from '../addresses.ts';
import { OtherThreads } from './other-threads.ts';

const NO_MODULE = /^(image|font|video|audio)\/|^text\/(css|html)|json/;
const SOURCE_FILE = /\.([cm]?[jt]sx?|vue|svelte|mdx?)(\?|$)|[?&]import\b|\/@/;

/** The addresses below the app's root from which the browser has fetched code, or tried to. */
export class FetchedModules {
  private readonly loads = new Map<string, Resource>();
  private readonly latest = new Map<string, string>();
  private readonly otherThreads = new OtherThreads();
  private fresh: string[] = [];

  constructor(
    private readonly addresses: Addresses,
    private readonly onFetched: () => void,
  ) {
    flushResourceLog();
    const earlier = new Set([
      ...(performance.getEntriesByType('resource') as Resource[]),
      ...codeLoads.values(),
    ]);
    for (const resource of earlier) this.note(resource);
    onResource((resource) => this.note(resource));
  }

  /** Those that have arrived since the last call. */
  takeFresh(): string[] {
    flushResourceLog();
    return this.fresh.splice(0);
  }

  loadOf(address: string): Resource | undefined {
    return this.loads.get(address);
  }

  has(address: string): boolean {
    const load = this.loads.get(address);
    return load !== undefined && !hasFailed(load);
  }

  hasFailed(address: string): boolean {
    flushResourceLog();
    return this.loads.has(address) && !this.has(address);
  }

  /** Whether the browser has fetched a module for the same update or `import()` as `importer`. */
  cameWith(address: string, importer: string): boolean {
    const [load, cause] = [this.loads.get(address), this.loads.get(importer)];
    const stamp = timestampIn(address);
    return (
      (stamp > 0 && stamp === timestampIn(importer)) ||
      (load?.startTime ?? 0) >= (cause?.startTime ?? Infinity)
    );
  }

  mayBeAnotherThreads(address: string): boolean {
    const load = this.loads.get(address);
    return load !== undefined && this.otherThreads.mayHaveAskedFor(load);
  }

  latestOf(id: string): string | undefined {
    return this.latest.get(id);
  }

  private note(resource: Resource): void {
    const { name: address, initiatorType, contentType = '' } = resource;
    // A preload or a worker looks like any other link, and only its address tells.
    const isCode =
      initiatorType === 'script' ||
      (/^(link|other)$/.test(initiatorType) && !NO_MODULE.test(contentType) && SOURCE_FILE.test(address));
    const name = isCode ? this.addresses.nameOf(address) : undefined;
    if (!name) return;
    this.loads.set(address, resource);
    if (!hasFailed(resource)) {
      this.latest.set(name.id, address);
      this.fresh.push(address);
    }
    this.onFetched();
  }
}
