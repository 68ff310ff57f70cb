import type { AdapterHost } from '../../agent/host.ts';
import { describeThrown } from '../../agent/page/describe-thrown.ts';
import { guard } from '../../agent/page/guard.ts';
import { natives } from '../../agent/page/natives.ts';
import { hasFailed, withoutQuery } from '../../agent/page/resource-log.ts';
import { LIMITS } from '../../model/limits.ts';
import type { DynamicRecord, RequestRecord } from '../../model/records/dynamic-record.ts';
import { timeRequest } from '../shared/measures.ts';

/** A module or a chunk that `import()` can load. */
export interface Importable extends Pick<DynamicRecord, 'id' | 'hash' | 'size'> {
  /** The file that holds it. */
  url: string;
}

/** To be given to `then`. They pass the value or the error on. */
export type Settlers = [<Value>(value: Value) => Value, (error: unknown) => never];

/** What the browser counts for any response's headers. */
const HEADERS_SIZE = 300;

type Timing = PerformanceResourceTiming & { deliveryType?: string };

interface Load {
  askedBy: Set<string>;
  pending: boolean;
  error: string | null;
}

/** Reports dynamic imports that go over HTTP, from what the app asks for and what the browser has timed. */
export class HttpImports {
  private readonly loads = new Map<string, Load>();
  private readonly timings = new Map<string, Timing>();
  private readonly toldTimings = new WeakSet<Timing>();
  private readonly requests: { file: string; row: Omit<RequestRecord, 'modules'> }[] = [];
  // The page's own list of timings stops at 250 entries.
  private readonly observer = new PerformanceObserver((list) => this.noteTimings(list.getEntries()));

  /** `keyOf` gives the same for each address of one file. */
  constructor(
    private readonly host: AdapterHost,
    private readonly keyOf: (address: string) => string = withoutQuery,
  ) {
    this.observer.observe({ type: 'resource', buffered: true });
  }

  asked(url: string, askedBy: string): Settlers {
    const file = this.fileOf(url);
    const known = this.loads.get(file);
    const load = known ?? { askedBy: new Set(), pending: false, error: null };
    const startsLoad = !known || (known.error !== null && !known.pending);
    const startedAt = natives.now();
    this.noteTimings(this.observer.takeRecords());
    const earlier = this.timings.get(file);
    load.askedBy.add(askedBy);
    load.pending ||= startsLoad;
    this.loads.set(file, load);
    this.host.imports.changed();

    const settle = (error: string | null): void => {
      if (!startsLoad) return;
      Object.assign(load, { pending: false, error });
      this.noteRequest(file, load, startedAt, earlier);
      this.host.imports.changed();
    };
    return [
      (value) => (guard(() => settle(null)), value),
      (error) => {
        guard(() => settle(describeThrown(error).message));
        throw error;
      },
    ];
  }

  /** In place of `asked`, where the call cannot be seen. Returns whether this request is news. */
  timed(timing: Timing, askedBy: string): boolean {
    const file = this.fileOf(timing.name);
    const load = this.loads.get(file) ?? { askedBy: new Set(), pending: false, error: null };
    load.askedBy.add(askedBy);
    if (this.toldTimings.has(timing)) return false;
    this.toldTimings.add(timing);
    load.error = hasFailed(timing)
      ? `The request failed${timing.responseStatus ? ` with status ${timing.responseStatus}` : ''}.`
      : null;
    this.loads.set(file, load);
    this.timings.set(file, timing);
    this.addRequest(file, load, timing, { ...timeRequest(timing.startTime), duration: timing.duration });
    this.host.imports.changed();
    return true;
  }

  report(importables: Importable[]): void {
    this.noteTimings(this.observer.takeRecords());
    const held = Map.groupBy(importables, ({ url }) => this.fileOf(url));
    this.host.imports.replaceRows(
      'dynamic',
      importables.map((importable) => this.describe(importable)),
    );
    this.host.imports.replaceRows(
      'requests',
      this.requests.map(({ file, row }) => ({
        ...row,
        bytes: row.bytes || (row.error === null && held.get(file)?.[0]?.size) || 0,
        modules: held.get(file)?.map(({ id }) => id) ?? [new URL(file).pathname],
      })),
    );
  }

  private fileOf(url: string): string {
    return this.keyOf(new URL(url, document.baseURI).href);
  }

  private describe({ id, hash, size, url }: Importable): DynamicRecord {
    const load = this.loads.get(this.fileOf(url));
    const timing = this.timings.get(this.fileOf(url));
    const state = stateOf(load, timing);
    return {
      id,
      hash,
      // The browser hides the size of a file from another origin.
      size: (state !== 'failed' && timing?.decodedBodySize) || size,
      state,
      cached: state === 'cache',
      askedBy: [...(load?.askedBy ?? [])],
      error: load?.error ?? null,
    };
  }

  private noteRequest(file: string, load: Load, startedAt: number, earlier?: Timing): void {
    this.noteTimings(this.observer.takeRecords());
    const timing = this.timings.get(file);
    // The page had the file already, through a static import. Clocks cannot tell: a load starts before we hear of it.
    if (load.error === null && timing && timing === earlier) return;
    this.addRequest(file, load, timing, timeRequest(startedAt));
  }

  private addRequest(
    file: string,
    { askedBy, error }: Load,
    timing: Timing | undefined,
    times: ReturnType<typeof timeRequest>,
  ): void {
    const row = {
      ...times,
      source: sourceOf(timing),
      bytes: error === null ? (timing?.decodedBodySize ?? 0) : 0,
      askedBy: [...askedBy],
      error,
    };
    if (this.requests.push({ file, row }) > LIMITS.requests) this.requests.shift();
  }

  private noteTimings(entries: PerformanceEntryList): void {
    for (const timing of entries as Timing[]) {
      // An import is never a `fetch`, and Hotscope's own reading of source maps is.
      if (['script', 'link', 'other'].includes(timing.initiatorType))
        this.timings.set(this.fileOf(timing.name), timing);
    }
  }
}

function stateOf(load: Load | undefined, timing: Timing | undefined): DynamicRecord['state'] {
  if (load?.pending) return 'loading';
  if (load?.error) return 'failed';
  return load || timing ? sourceOf(timing) : 'not-fetched';
}

export function sourceOf(timing: Timing | undefined): RequestRecord['source'] {
  // Chrome reports a copy that the server confirmed with a 304 as a success with headers and no body.
  const confirmed = timing?.responseStatus === 200 && timing.transferSize === HEADERS_SIZE;
  return timing?.deliveryType === 'cache' || confirmed ? 'cache' : 'network';
}
