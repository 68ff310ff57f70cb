import type { DynamicImports } from '../../agent/adapter.ts';
import type { AdapterHost } from '../../agent/host.ts';
import { hasFetched, withoutQuery } from '../../agent/page/resource-log.ts';
import { HttpImports, type Importable } from '../bundlers/http-imports.ts';
import { hashOf } from '../shared/measures.ts';
import { PREFETCHER } from '../shared/wording.ts';
import type { BuildReports } from './build-report.ts';
import type { Bundle } from './bundle.ts';
import { mayHaveScript } from './chunk-matcher.ts';
import { type ImportCall, importCallsIn } from './import-calls.ts';
import { readableId } from './module-names.ts';
import type { BuildReport, ReportedChunk } from './protocol.ts';
import type { Sources } from './sources.ts';
import type { Factory, RawId } from './webpack-runtime.ts';

type LazyChunk = Pick<ReportedChunk, 'id' | 'file' | 'hash' | 'imported'> & Pick<Importable, 'size'>;

/** Reports the chunks that `import()` can load, each under the id of the module that it is imported for. */
export class Chunks implements DynamicImports {
  private readonly imports: HttpImports;
  private readonly requested = new Set<RawId>();
  private readonly calls = new WeakMap<Factory, ImportCall[]>();
  private latest?: BuildReport;
  /** The build that the page ran when the report was fetched. */
  private reading?: { hash: string; done: Promise<void> };

  constructor(
    private readonly bundle: Bundle,
    host: AdapterHost,
    private readonly sources: Sources,
    private readonly reports: BuildReports,
    private readonly onReport: (report: BuildReport) => void,
  ) {
    this.imports = new HttpImports(host);
  }

  watch(chunk: RawId, askedBy: string, loading: Promise<unknown>): Promise<unknown> {
    const file = this.fileOf(chunk);
    if (file === undefined) return loading;
    const url = this.bundle.urlOf(file);
    this.requested.add(chunk);
    loading.then(
      // A file that the page has not fetched may not exist.
      () => hasFetched(withoutQuery(url)) && this.sources.noteChunk(url),
      () => {},
    );
    return loading.then(...this.imports.asked(url, askedBy));
  }

  async prefetch(ids: string[]): Promise<void> {
    const wanted = this.lazy().filter((chunk) => idsOf(chunk).some((id) => ids.includes(id)));
    const { require } = this.bundle;
    await Promise.all(
      wanted.map(({ id }) => this.watch(id, PREFETCHER, require.e?.(id) ?? Promise.resolve())),
    );
  }

  knows(id: string): boolean {
    return this.lazy().some(({ imported }) => imported.includes(id));
  }

  async report(): Promise<void> {
    await this.read();
    const importables = this.lazy().flatMap((chunk) =>
      idsOf(chunk).map((id): Importable => ({
        id,
        hash: chunk.hash,
        size: chunk.size,
        url: this.bundle.urlOf(chunk.file),
      })),
    );
    this.imports.report(importables);
  }

  /** Fetches the plugin's report, once for each build that the page runs. */
  read(): Promise<void> {
    const { hash } = this.bundle;
    if (this.reading?.hash !== hash) this.reading = { hash, done: this.fetch() };
    return this.reading.done;
  }

  private async fetch(): Promise<void> {
    this.latest = (await this.reports.fetch()) ?? this.latest;
    if (this.latest) this.onReport(this.latest);
    // The dev server's client may not have run yet.
    else this.reading = undefined;
  }

  /** Undefined for such as a chunk of styles or of federated modules alone, or one that is part of the first bundle. */
  private fileOf(chunk: RawId): string | undefined {
    const { require } = this.bundle;
    const file = mayHaveScript(require, chunk) ? require.u?.(chunk) : undefined;
    return file?.includes('undefined') ? undefined : file;
  }

  private lazy(): LazyChunk[] {
    return this.latest?.chunks.filter(({ initial }) => !initial) ?? this.namedInCode();
  }

  /** Without the plugin: those that the page's code can ask for. A hash is that of the imported modules' code. */
  private namedInCode(): LazyChunk[] {
    const { m: factories } = this.bundle.require;
    const held = new Map<RawId, Set<string>>([...this.requested].map((chunk) => [chunk, new Set()]));
    for (const { module, chunks } of Object.values(factories).flatMap((each) => this.callsIn(each))) {
      for (const chunk of chunks) held.set(chunk, held.get(chunk) ?? new Set());
      held.get(chunks.findLast((chunk) => this.fileOf(chunk)) ?? '')?.add(module);
    }
    return [...held].flatMap(([id, names]) => {
      const file = this.fileOf(id);
      const code = [...names].map((name) => factories[name] ?? '').join('');
      const imported = [...names].map(readableId);
      return file === undefined ? [] : [{ id, file, imported, hash: code && hashOf(code), size: null }];
    });
  }

  private callsIn(factory: Factory | undefined): ImportCall[] {
    if (typeof factory !== 'function') return [];
    const calls = this.calls.get(factory) ?? importCallsIn(factory);
    this.calls.set(factory, calls);
    return calls;
  }
}

/** A chunk that only holds what others share goes by its file. */
function idsOf({ imported, file }: LazyChunk): string[] {
  return imported.length > 0 ? imported : [`/${file}`];
}
